"""Which constraints would remove the freedom that is left?

>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import Sketch
>>> from freecad_rigidity.core.trials import analysed
>>> sketch = Sketch("Sketch", "Sketch", (Circle((0, 0), 2),), ())
>>> [each.constraint for each in complete(Wording(sketch), analysed(sketch))]
[('Coincident', 0, 3, -1, 1), ('Diameter', 0, 4.0)]

``relations`` and ``dimensions`` list candidates, and ``proposals`` takes the independent ones.
"""

from .proposals import Proposal, RoundValue, complete

__all__ = ["Proposal", "RoundValue", "complete"]
