"""Values that are at fault by themselves."""

from dataclasses import replace
from itertools import product

import pytest

from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point, Unknown
from freecad_rigidity.core.sketch.model import NOTHING, Constraint, Kind, Ref, Sketch
from freecad_rigidity.core.sketch.values import value_fault

LINE, CIRCLE, ARC, POINT, RING = range(5)
GEOMETRY = (
    Line((0.0, 1.0), (9.0, 2.0)),
    Circle((4.0, 9.0), 3.0),
    Circle((15.0, 9.0), 4.0, (0.2, 2.0)),
    Point((7.0, -5.0)),
    Circle((4.0, 9.0), 5.0),
    Unknown("damaged"),
)
SKETCH = Sketch("Sketch", "Sketch", GEOMETRY, ())


@pytest.mark.parametrize(
    ("arguments", "negative", "zero"),
    [
        (("Distance", LINE), "negative", "zero"),
        (("Distance", ARC), "negative", "zero"),
        (("Distance", LINE, 2, LINE, 1), "negative", "zero"),
        (("Distance", ARC, 1, ARC, 2), "negative", "zero"),
        (("Radius", ARC), "negative", "zero"),
        (("Diameter", CIRCLE), "negative", "zero"),
        (("Weight", CIRCLE), "negative", "zero"),
        (("Angle", ARC), None, "zero"),
        (("Distance", POINT, 1, LINE, 1), "negative", None),
        (("Distance", POINT, 1, LINE), "negative", None),
        (("Distance", POINT, 1, CIRCLE), "negative", None),
        (("Distance", CIRCLE, RING), "negative", None),
        (("Distance", CIRCLE, ARC), None, None),
        (("Distance", CIRCLE, LINE), None, None),
        (("DistanceX", LINE), None, None),
        (("Angle", LINE), None, None),
        (("Radius", LINE), None, None),
        (("Distance", 99), None, None),
    ],
)
def test_negative_and_zero_values(arguments, negative, zero):
    def fault(value, **fields):
        return value_fault(SKETCH, replace(from_arguments((*arguments, value)), **fields))

    assert fault(-2.0) == negative
    assert fault(0.0) == fault(0.3 - 0.1 - 0.2) == zero
    assert {fault(2.0), fault(-2.0, driving=False), fault(0.0, active=False)} == {None}


def test_a_constraint_on_a_missing_element_has_no_fault_of_its_value():
    others = [NOTHING, *(Ref(geo, pos) for geo in (-7, -1, LINE, ARC, 5, 99) for pos in (0, 1, 7))]
    for kind, missing, other, value in product(Kind, (NOTHING, Ref(99, 1)), others, (-1.0, 0.0)):
        assert value_fault(SKETCH, Constraint(kind, missing, other, value=value)) is None
