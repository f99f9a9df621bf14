"""Constraints that hold, yet do not do what they seem to."""

import math

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.geometry import Circle, Ellipse, Line
from tests.builder import Builder

UPPER, LOWER = (0.2, math.pi - 0.2), (math.pi + 0.2, math.tau - 0.2)


def flawed(builder):
    return [each.constraints for each in diagnose(builder.sketch()).flaws]


def test_a_dimension_moves_a_blocked_line():
    b = Builder()
    b.add("Block", b.line((0.0, 3.0), (25.0, 3.0)))
    b.add("Horizontal", 0)
    assert flawed(b) == []
    b.add("Distance", 0, 25.0)
    (note,) = diagnose(b.sketch()).notes
    assert note.startswith("Distance (3) can move Edge1 in spite of Block (1).")


def test_only_a_dimension_that_reaches_the_blocked_element_counts():
    b = Builder()
    blocked, other = b.path((0.0, 0.0), (5.0, 0.0), (5.0, 4.0))
    b.add("Block", blocked)
    b.add("Vertical", other)
    b.add("Distance", other, 4.0)
    assert flawed(b) == []
    b.add("DistanceY", other, 2, 4.0)
    assert flawed(b) == [(2, 4, 5)]


def test_a_relation_that_does_not_hold_yet_moves_a_blocked_line():
    b = Builder()
    b.add("Block", b.line((0.0, 3.0), (25.0, 4.0)))
    b.add("Horizontal", 0)
    assert flawed(b) == [(1, 2)]


@pytest.mark.parametrize("span", [UPPER, LOWER, None])
@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize(
    "other",
    [
        Line((-9.0, 8.0), (9.0, 8.0)),
        Line((9.0, 8.0), (-9.0, 8.0)),
        Circle((0.0, 11.0), 3.0),
        Circle((0.0, 5.0), 3.0),
        Circle((0.0, -12.0), 20.0),
        Circle((0.0, 28.0), 20.0),
    ],
)
def test_a_contact_at_the_top_is_off_a_lower_arc(span, is_first, other):
    b = Builder()
    edges = b.circle((0.0, 0.0), 8.0, span), b.element(other)
    b.add("Tangent", *(edges if is_first else edges[::-1]))
    assert flawed(b) == ([(1,)] if span == LOWER else [])


@pytest.mark.parametrize("span", [UPPER, LOWER])
def test_so_too_on_an_ellipse(span):
    b = Builder()
    b.add(
        "Tangent",
        b.line((-9.0, 3.0), (9.0, 3.0)),
        b.element(Ellipse((0.0, 0.0), 8.0, 3.0, 0.0, span)),
    )
    assert flawed(b) == ([(1,)] if span == LOWER else [])
