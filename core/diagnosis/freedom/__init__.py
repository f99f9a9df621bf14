"""What can still move, and what determines what?

>>> from freecad_rigidity import Options, examine
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import ORIGIN, START, Constraint, Kind, Ref, Sketch
>>> hinge = Constraint(Kind.Coincident, Ref(0, START), ORIGIN)
>>> length = Constraint(Kind.Distance, Ref(0), value=5)
>>> sketch = Sketch("Sketch", "Sketch", (Line((0, 0), (4, 3)),), (hinge, length))
>>> found = examine(sketch, Options())
>>> describe_freedom(found.words, found.analysis).motions[0].text
'Edge1 can turn about Vertex1.'

``description`` is the way in. It takes a random motion from ``kinematics``, finds the
``simple_motions`` and the ``rigid_bodies``, and shares the motions out among the ``pieces``.
"""

from importlib import import_module

from .animation import animate
from .construction import Influence, construction_order, influence
from .description import Freedom, describe_freedom
from .determination import Determination, determination

__all__ = [
    "Determination",
    "Freedom",
    "Influence",
    "animate",
    "construction_order",
    "describe_freedom",
    "determination",
    "influence",
]


def __getattr__(name: str) -> object:
    """Release 0.1.0 offered these two here. They build on this package, so they load late."""
    if name not in ("Proposal", "complete"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("..completion", __name__), name)
