"""Special positions: where a sketch locks or shakes, in words and with the distance to them.

>>> from freecad_rigidity.core.diagnosis import diagnose
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import END, START, Constraint, Kind, Ref, Sketch
>>> bars = Line((0, 0), (24, 7)), Line((24, 7), (48, 0))
>>> knee = (
...     Constraint(Kind.Coincident, Ref(0, END), Ref(1, START)),
...     Constraint(Kind.Distance, Ref(0), value=25),
...     Constraint(Kind.Distance, Ref(1), value=25),
...     Constraint(Kind.Distance, Ref(0, START), Ref(1, END), value=48))
>>> (flat,) = diagnose(Sketch("Sketch", "Sketch", bars, knee)).special_positions
>>> flat.condition, round(flat.margin.value), flat.margin.unit
('collinear', 16, 'deg')

``positions`` is the way in. A condition that holds now is read off its stress in ``stresses``.
For one that an edit could bring about, ``nearby`` splits the ``framework`` into blocks, and reads
each in ``determinants`` and ``factor_conditions``.
"""

from .positions import SpecialPositions, name_condition, special_positions

__all__ = ["SpecialPositions", "name_condition", "special_positions"]
