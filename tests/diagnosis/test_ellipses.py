"""An ellipse may be round, but its minor axis cannot be the longer one."""

import math

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.geometry import Ellipse
from freecad_rigidity.core.trials import repaired
from tests.builder import Builder

WITH_AND_WITHOUT_FOCI = pytest.mark.parametrize("has_foci", [True, False])


def ellipse(minor, has_foci, span=None):
    """A level ellipse on the origin, 40 long, with Edge2 and Edge3 as its axes and no size set."""
    b = Builder()
    curve = b.element(Ellipse((0.0, 0.0), 20.0, minor, 0.0, span))
    b.add("InternalAlignment:EllipseMajorDiameter", b.line((20.0, 0.0), (-20.0, 0.0)), curve)
    b.add("InternalAlignment:EllipseMinorDiameter", b.line((0.0, minor), (0.0, -minor)), curve)
    for number, side in ((1, 1), (2, -1)) if has_foci else ():
        focus = b.point((side * math.sqrt(400 - minor**2), 0.0))
        b.add(f"InternalAlignment:EllipseFocus{number}", focus, 1, curve)
    b.add("Coincident", curve, 3, -1, 1)
    b.add("Horizontal", 1)
    return b


@WITH_AND_WITHOUT_FOCI
@pytest.mark.parametrize("drawn", [20.0, 20.0 - 7e-11, 12.0])
@pytest.mark.parametrize("second", [("Distance", 2, 40.0), ("Equal", 1, 2)])
@pytest.mark.parametrize("span", [None, (0.3, 2.0)])
def test_a_round_ellipse_needs_both_sizes(has_foci, drawn, second, span):
    b = ellipse(drawn, has_foci, span)
    b.add("Distance", 1, 40.0)
    b.add(*second)
    report = diagnose(b.sketch())
    assert (report.dependencies, report.dof) == ((), 2 if span else 0)
    assert "both are needed" in report.notes[0]


@WITH_AND_WITHOUT_FOCI
@pytest.mark.parametrize("drawn", [20.0, 12.0])
def test_the_minor_axis_cannot_exceed_the_major(has_foci, drawn):
    b = ellipse(drawn, has_foci)
    b.add("Distance", 1, 40.0)
    b.add("Distance", 2, 52.0)
    report = diagnose(b.sketch())
    (found,) = report.dependencies
    assert found.kind == "conflicting"
    assert "be 52 mm, and it cannot exceed the major axis of 40 mm" in found.explanation
    assert diagnose(repaired(b.sketch(), report.repair)).dependencies == ()


@WITH_AND_WITHOUT_FOCI
@pytest.mark.parametrize("drawn", [20.0, 12.0])
def test_a_free_major_axis_makes_way(has_foci, drawn):
    b = ellipse(drawn, has_foci)
    b.add("Distance", 2, 52.0)
    report = diagnose(b.sketch())
    assert (report.status, report.dof) == ("under-constrained", 1)


def test_a_focus_on_the_centre_makes_an_ellipse_round():
    b = ellipse(20.0, has_foci=True)
    b.add("Distance", 1, 40.0)
    b.add("Vertical", 3, 1, 0, 3)
    report = diagnose(b.sketch())
    assert (report.status, report.dof) == ("fully-constrained", 0)
