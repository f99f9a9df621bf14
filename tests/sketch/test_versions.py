"""A constraint means what the sketch's version of FreeCAD makes of it."""

import math
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.words.statements import statement
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.model import Orientation
from freecad_rigidity.core.sketch.system import broken_constraints
from freecad_rigidity.core.sketch.versions import Change, parse_version
from tests.builder import Builder
from tests.diagnosis.transforms import scaled, shifted
from tests.sketch.versioned import arch, cusp, flat, saved_by

LEFT, RIGHT = Orientation.CounterClockwise, Orientation.Clockwise
INSIDE, OUTSIDE = Orientation.Internal, Orientation.External


@pytest.mark.parametrize(
    ("text", "changes", "is_newer"),
    [
        ("0.14R3702 (Git)", 0, False),
        ("0.19RUnknown", 0, False),
        ("0.21R33694 (Git)", 1, False),
        ("0.22R36908 (Git)", 3, False),
        ("1.0R", 3, False),
        ("1.0R45000 (Git)", 3, False),
        ("1.1R39747 (Git)", 5, False),
        ("1.1R42987 +3 (Git)", 6, False),
        ("1.1R44794 (Git)", 7, False),
        ("1.1R14555 (Git shallow)", 7, False),
        ("1.1R20260414 (Git shallow)", 7, False),
        ("1.1dev", 7, False),
        ("1.2R45273 (Git)", 8, True),
        ("1.10R", 8, True),
        ("26.3.0devR20260624 (Git shallow)", 8, True),
        ("2020.1230R23076 +3055 (Git)", 3, False),
        ("", 3, False),
        ("pre-0.14", 3, False),
        pytest.param("9" * 5000 + ".1", 3, False, id="endless"),
    ],
)
def test_each_build_has_the_changes_up_to_its_time(text, changes, is_newer):
    version = parse_version(text)
    assert [change for change in Change if version.has(change)] == list(Change)[:changes]
    assert parse_version(text).is_newer_than_known == is_newer


def told(report):
    """What the report says of constraint 1 beyond its verdict."""
    return " ".join(flaw.text for flaw in report.flaws if flaw.constraints == (1,))


@pytest.mark.parametrize(
    ("value", "height", "old", "new", "said"),
    [
        (3.0, 5.0, "conflicting", "redundant", ("A cut needs a negative value", "")),
        (3.0, -5.0, "conflicting", "redundant", ("A cut needs a negative value", "")),
        (-3.0, 5.0, "redundant", "redundant", ("", "")),
        (3.0, 11.0, "redundant", "redundant", ("", "")),
        (-3.0, 11.0, "conflicting", "redundant", ("", "ignores the minus sign")),
        (2.0, 11.0, "conflicting", "conflicting", ("", "")),
    ],
)
def test_the_distance_from_a_fixed_circle_to_a_fixed_line(value, height, old, new, said):
    for version, status, words in zip(("1.0", "1.1"), (old, new), said, strict=True):
        report = diagnose(saved_by(version, flat(value, height)))
        assert report.status == status
        assert words in told(report) if words else not told(report)


def test_a_positive_distance_to_a_secant_sets_the_radius_only_from_1_1_on():
    old, new = (diagnose(saved_by(v, flat(6.0, 2.0, has_radius=False))) for v in ("1.0", "1.1"))
    assert (old.status, new.status) == ("conflicting", "fully-constrained")
    assert "Edge2 cuts Edge1, and FreeCAD 1.0 takes a positive Distance (1)" in told(old)


def test_no_cut_is_deeper_than_the_radius():
    deep, through_centre = (flat(value, is_line_held=False) for value in (-9.0, -8.0))
    assert diagnose(saved_by("1.0", deep)).status == "conflicting"
    assert diagnose(saved_by("1.0", through_centre)).status == "fully-constrained"


def test_from_1_1_on_a_secant_can_flip_out_of_its_circle():
    assert not diagnose(saved_by("1.0", flat(-1.0, 7.0, is_line_held=False))).flips
    stored = flat(1.0, 7.0, is_line_held=False, orientation=RIGHT | INSIDE)
    assert not diagnose(saved_by("26.3", stored)).flips
    (flip,) = diagnose(saved_by("1.1", flat(1.0, 7.0, is_line_held=False))).flips
    assert (flip.edited, flip.constraints) == (2, (1,))
    assert "Edge2 can land on the other side of Edge1" in flip.text


@pytest.mark.parametrize("mirror", [-2, 1])
def test_symmetric_on_a_centred_arc_is_half_redundant_only_before_1_1(mirror):
    assert diagnose(saved_by("1.0", arch(mirror=mirror))).status == "redundant"
    sketch = saved_by("1.1", arch(mirror=mirror))
    for each in (sketch, scaled(sketch, 1e-3), shifted(sketch, (300.0, -70.0))):
        report = diagnose(each)
        assert (report.status, report.notes) == ("fully-constrained", ())


@pytest.mark.parametrize(
    ("builder", "cure"),
    [
        (arch(is_centred=False), ("PointOnObject", 0, 3, -2)),
        (arch(is_centred=False, mirror=1), ("PointOnObject", 0, 3, 1)),
        (arch(start=0.0), ("Horizontal", 0, 1, 0, 2)),
    ],
    ids=["loose centre", "about a line", "semicircle"],
)
def test_the_user_is_told_where_half_a_symmetry_lets_the_arc_tilt(builder, cure):
    assert not told(diagnose(saved_by("1.0", builder)))
    report = diagnose(saved_by("1.1", builder))
    (flaw,) = report.flaws
    assert report.dof == 1
    assert "can still tilt" in flaw.text
    assert flaw.text in report.notes
    assert [repair.add for repair in flaw.repairs] == [(cure,)]
    for number in flaw.repairs[0].remove:
        del builder.constraints[number - 1]
    builder.add(*cure)
    cured = diagnose(saved_by("1.1", builder))
    assert (cured.status, cured.flaws) == ("fully-constrained", ())


@pytest.mark.parametrize(
    ("value", "status"),
    [(0.0, "under-constrained"), (math.pi / 2, "under-constrained"), (-math.pi / 2, "conflicting")],
)
def test_a_tangent_keeps_the_sense_that_it_stores(value, status):
    report = diagnose(cusp(value).sketch())
    assert report.status == status
    assert ("runs the opposite way" in told(report)) == (status == "conflicting")


def beside_a_line(kind, height, orientation, *value):
    b = Builder()
    circle, line = b.circle((4.0, height), 2.0), b.line((0.0, 0.0), (9.0, 0.0))
    ids = (circle, 3, line) if kind == "point" else (circle, line)
    b.add("Distance" if value else "Tangent", *ids, *value, orientation=orientation)
    b.add("Radius", circle, 2.0)
    b.pin(circle, 3, (4.0, height))
    b.pin(line, 1, (0.0, 0.0))
    b.pin(line, 2, (9.0, 0.0))
    return saved_by("26.3", b)


@pytest.mark.parametrize(
    ("kind", "height", "flags", "value"),
    [
        ("point", 5.0, 0, [5.0]),
        ("point", 5.0, 0, [-5.0]),
        ("circle", 5.0, OUTSIDE, [3.0]),
        ("circle", 0.5, INSIDE, [1.5]),
        ("circle", 0.5, INSIDE, [-1.5]),
        ("circle", 2.0, 0, []),
    ],
)
def test_a_stored_side_is_enforced(kind, height, flags, value):
    for side, sign in ((LEFT, 1), (RIGHT, -1)):
        kept = diagnose(beside_a_line(kind, sign * height, side | flags, *value))
        assert (kept.status, told(kept)) == ("redundant", "")
        crossed = diagnose(beside_a_line(kind, -sign * height, side | flags, *value))
        assert crossed.status == "conflicting"
        assert "remembers the side" in told(crossed)


@pytest.mark.parametrize("apart", [0.0, 1.0])
def test_which_circle_lies_within_the_other_is_stored(apart):
    for orientation, broken in ((0, []), (INSIDE, []), (OUTSIDE, [1])):
        b = Builder()
        small, big = b.circle((apart, 0.0), 3.0), b.circle((0.0, 0.0), 8.0)
        b.add("Distance", small, big, 5.0 - apart, orientation=orientation)
        assert broken_constraints(saved_by("26.3", b)) == broken


def foot(*, with_line):
    """A point at set distances from two others, square over one of them as seen from their line."""
    b = Builder()
    base = b.line((0.0, 0.0), (8.0, 6.0))
    top = b.point((-3.0, 4.0))
    b.add("Coincident", base, 1, -1, 1)
    b.pin(base, 2, (8.0, 6.0))
    b.add("Distance", base, 2, top, 1, math.sqrt(125.0))
    if with_line:
        line = b.line((0.0, 0.0), (-3.0, 4.0))
        b.add("Perpendicular", line, base)
        b.add("Coincident", line, 1, base, 1)
        b.add("Coincident", line, 2, top, 1)
    else:
        b.add("Perpendicular", base, 1, top, 1, base)
    return b


def test_perpendicular_on_two_points_acts_like_that_on_a_line_between_them():
    new, old = (diagnose(saved_by("26.3", foot(with_line=each)), ranges=True) for each in (0, 1))
    assert new.status == old.status == "fully-constrained"
    assert [(r.low, r.high) for r in new.ranges] == [
        pytest.approx((r.low, r.high)) for r in old.ranges
    ]
    assert len(new.special_positions) == len(old.special_positions) > 0
    assert [f.edited for f in new.flips] == [f.edited for f in old.flips]


def test_perpendicular_on_two_points_is_counted_and_worded():
    b = foot(with_line=False)
    b.add("Perpendicular", 1, 1, -1, 1, 0)
    sketch = saved_by("1.2", b)
    (dependency,) = diagnose(sketch).dependencies
    assert (dependency.kind, dependency.constraints) == ("redundant", (1, 5, 6))
    assert dependency.evidence == "point-line"
    assert statement(Wording(sketch), 5) == (
        "the line from Vertex1 to Vertex3 is perpendicular to Edge1"
    )


def test_perpendicular_on_two_points_and_an_axis_is_level():
    b = Builder()
    line = b.line((1.0, 2.0), (7.0, 2.0))
    b.add("Perpendicular", line, 1, line, 2, -2)
    b.add("Horizontal", line)
    assert diagnose(saved_by("26.3", b)).status == "redundant"


@pytest.mark.parametrize(
    ("builder", "number", "lacking", "having"),
    [(foot(with_line=False), 5, "1.1", "1.2"), (flat(-3.0, is_line_held=False), 1, "0.20", "0.21")],
)
def test_a_form_is_malformed_in_a_version_that_lacks_it(builder, number, lacking, having):
    sketch = saved_by(lacking, builder)
    report = diagnose(sketch)
    assert report.status == "incomplete"
    assert f"({number})" in report.notes[0]
    assert diagnose(replace(sketch, version=parse_version(having))).status == "fully-constrained"
