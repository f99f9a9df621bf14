"""Why does Pad fail? The faults of a sketch's profile, and their repairs.

>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import Sketch
>>> from freecad_rigidity.core.trials import analysed
>>> edges = Line((0, 0), (9, 0)), Line((9, 0), (0, 9)), Line((0, 9), (0, 0.5))
>>> sketch = Sketch("Sketch", "Sketch", edges, ())
>>> gap = judge_profile(Wording(sketch), analysed(sketch), is_modelled=True).faults[0]
>>> gap.text
'There is a gap of 0.5 mm between Vertex1 of Edge1 and Vertex6 of Edge3.'

``wiring`` finds where edges meet, ``defects`` and ``unjoined`` what is wrong with that, and
``judging`` whom it harms. ``joining``, ``removing`` and ``trimming`` propose candidates for a
repair, ``mending`` orders them, and ``checking`` tries each on a copy.
"""

from .judging import judge_profile
from .loops import Loops

__all__ = ["Loops", "judge_profile"]
