"""What is small is judged by its own size, however large the rest of the sketch is."""

import math

import pytest

from freecad_rigidity import diagnose
from tests.builder import Builder


@pytest.mark.parametrize("reach", [1e3, 1e6])
@pytest.mark.parametrize("is_joined", [False, True])
@pytest.mark.parametrize(
    ("top", "status"), [(2.05, "conflicting"), (2.001, "conflicting"), (2.0, "redundant")]
)
def test_a_long_line_does_not_set_the_tolerance(reach, is_joined, top, status):
    b = Builder()
    sides = b.rectangle(5.0, 5.0, 2.0, 1.0)
    line = b.line((5.0, 5.0), (reach, 5.0))
    if is_joined:
        b.add("Coincident", line, 1, sides[0], 1)
    b.add("Distance", sides[0], 2.0)
    b.add("Distance", sides[2], top)
    (found,) = diagnose(b.sketch()).dependencies
    assert found.kind == status
    assert ("comes to 0.001 mm less" in found.explanation) == (top == 2.001)


def test_nor_for_bare_points():
    b = Builder()
    b.line((0.0, 9.0), (1e6, 9.0))
    points = [b.point((float(x), 0.0)) for x in range(3)]
    for first, second, value in ((0, 1, 1.0), (1, 2, 1.0), (0, 2, 2.01)):
        b.add("DistanceX", points[first], 1, points[second], 1, value)
    assert diagnose(b.sketch()).status == "conflicting"


def test_nor_does_it_flatten_a_small_triangle():
    b = Builder()
    b.line((0.0, 9.0), (1e6, 9.0))
    sides = b.path((0.0, 0.0), (20.0, 0.0), (10.0, 0.005), closed=True)
    for side, length in zip(sides, (20.0, *[math.hypot(10, 0.005)] * 2), strict=True):
        b.add("Distance", side, length)
    near = diagnose(b.sketch()).status
    b.geometry[0] = b.geometry[1]
    assert near == diagnose(b.sketch()).status


@pytest.mark.parametrize("step", [0.5, 0.005, 0.0005])
@pytest.mark.parametrize("relation", ["upright", "Parallel", "Perpendicular"])
def test_a_small_step_in_a_large_outline(step, relation):
    b = Builder()
    top = 5e4 + step
    b.path((0.0, 0.0), (1e5, 0.0), (1e5, 5e4), (5e4, 5e4), (5e4, top), (0.0, top), closed=True)
    for side in range(6):
        if relation == "upright" or side < (2 if relation == "Parallel" else 1):
            b.add("Vertical" if side % 2 else "Horizontal", side)
        else:
            b.add(relation, side - (2 if relation == "Parallel" else 1), side)
    b.add("Coincident", 0, 1, -1, 1)
    for side, length in enumerate((1e5, 5e4, 5e4, step)):
        b.add("Distance", side, length)
    report = diagnose(b.sketch())
    assert (report.status, report.notes) == ("fully-constrained", ())
