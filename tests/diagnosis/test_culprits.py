"""One bad constraint or element is named and mended, and the rest is diagnosed all the same."""

import math
import random
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.geometry import Circle, Unknown
from freecad_rigidity.core.sketch.model import NOTHING, Constraint, Kind, Ref
from freecad_rigidity.core.sketch.system import System
from freecad_rigidity.core.sketch.versions import Version
from freecad_rigidity.core.trials import repaired
from tests.builder import Builder

SOUND = ("fully-constrained", "under-constrained")


def plate(height=8.0):
    """A rectangle of 20 by ``height`` on the origin, with constraints 1 to 10 and no height yet."""
    b = Builder()
    b.rectangle(0.0, 0.0, 20.0, height)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Distance", 0, 20.0)
    return b


def after(sketch, repair):
    return diagnose(repaired(sketch, repair))


def test_a_malformed_constraint_is_marked_and_the_rest_is_diagnosed():
    b = plate()
    b.add("Equal", 0, 2)
    b.add("Radius", 1, 77.0)
    report = diagnose(b.sketch())
    assert (report.status, report.dof, report.motions) == ("incomplete", None, ())
    (flaw,) = report.flaws
    assert (flaw.constraints, flaw.elements, flaw.left_out) == ((12,), ("Edge2",), True)
    assert report.notes == (flaw.text,)
    assert [each.kind for each in report.dependencies] == ["redundant"]
    assert report.repair.remove == (11, 12)
    assert after(b.sketch(), report.repair).status == "under-constrained"


@pytest.mark.parametrize("is_read", [False, True])
def test_a_malformed_dimension_goes_with_its_expression_unless_another_reads_it(is_read):
    b = plate()
    b.add("Radius", 1, 77.0, expression="Sheet.r", referenced=is_read)
    repair = diagnose(b.sketch()).repair
    assert repair is None if is_read else repair.remove == (11,) and "Sheet.r" in repair.text


def test_an_impossible_value_has_no_ranges():
    b = plate()
    b.add("Distance", 1, -4.0)
    assert diagnose(b.sketch(), ranges=True).ranges == ()


@pytest.mark.parametrize("damage", [Ref(1), NOTHING, Ref(40, 1), Ref(1, 3)])
def test_a_joint_that_lost_its_end_is_attached_anew(damage):
    b = plate()
    b.add("Distance", 1, 8.0)
    b.constraints[0] = replace(b.constraints[0], second=damage)
    report = diagnose(b.sketch())
    assert [each.add for each in report.flaws[0].repairs] == [(("Coincident", 0, 2, 1, 1),), ()]
    assert after(b.sketch(), report.repair).status == "fully-constrained"


def test_among_several_places_the_whole_repair_does_not_guess():
    b = Builder()
    b.line((0.0, 1.0), (5.0, 1.0))
    b.line((0.0, 3.0), (6.0, 3.0))
    b.add("Horizontal", 9)
    report = diagnose(b.sketch())
    assert [each.add[:1] for each in report.flaws[0].repairs] == [
        (("Horizontal", 0),),
        (("Horizontal", 1),),
        (),
    ]
    assert (report.repair.remove, report.repair.add) == ((1,), ())


def test_what_freecad_may_enforce_is_never_offered_for_deletion():
    b = plate()
    b.add("Equal", 0, 2)
    b.add("PointOnObject", 1, 2, b.fixed(Unknown("its source is gone")))
    b.constraints.append(Constraint(Kind.Unknown))
    report = diagnose(b.sketch())
    assert [(each.constraints, each.repairs) for each in report.flaws] == [((12,), ()), ((13,), ())]
    assert report.repair is None
    assert report.dependencies[0].repairs[0].remove == (11,)


def test_a_strange_form_from_a_newer_freecad_is_not_called_malformed():
    b = plate()
    b.add("Radius", 1, 3.0)
    (flaw,) = diagnose(replace(b.sketch(), version=Version(27, 1))).flaws
    assert "newer than this add-on" in flaw.text and not flaw.repairs


def test_nor_is_a_form_that_an_older_freecad_lacks():
    b = plate()
    b.add("Distance", b.circle((5.0, 4.0), 1.0), 0, 3.0)
    (flaw,) = diagnose(replace(b.sketch(), version=Version(0, 20))).flaws
    assert "FreeCAD 0.20 does not know yet" in flaw.text and not flaw.repairs


@pytest.mark.parametrize(
    "arguments",
    [
        ("Distance", 1, -4.0),
        ("Distance", 1, 1, 1, 2, -4.0),
        ("Distance", 1, 2, 0, -4.0),
        ("Distance", 1, 2, -1, -4.0),
    ],
)
def test_a_negative_length_is_a_conflict_of_its_own(arguments):
    b = plate()
    b.add(*arguments)
    report = diagnose(b.sketch())
    (found,) = report.dependencies
    assert (report.status, report.dof, found.constraints) == ("conflicting", 0, (11,))
    assert "is -4 mm, but it cannot be negative" in found.explanation
    assert [(each.set_value, each.moves) for each in found.repairs] == [
        (((11, 8.0),), 0.0),
        (((11, 4.0),), pytest.approx(4.0)),
        ((), 0.0),
    ]
    assert after(b.sketch(), report.repair).status == "fully-constrained"


@pytest.mark.parametrize("kind", ["Radius", "Diameter"])
@pytest.mark.parametrize(("value", "drawn"), [(-2.0, 3.0), (0.0, 3.0), (0.0, 0.0), (0.0, 1e-13)])
@pytest.mark.parametrize("span", [None, (0.0, 2.0)])
def test_a_radius_that_an_expression_spoils_names_the_expression(kind, value, drawn, span):
    b = plate()
    b.add(kind, b.circle((4.0, 4.0), drawn, span), value, expression="Sheet.size")
    report = diagnose(b.sketch())
    (found,) = report.dependencies
    assert (report.status, found.constraints, found.repairs) == ("conflicting", (11,), ())
    assert "“Sheet.size”" in found.explanation


@pytest.mark.parametrize("drawn", [8.0, 1e-11, 0.0])
@pytest.mark.parametrize("is_parallel_too", [False, True])
def test_a_height_of_zero_gets_a_value_or_goes(drawn, is_parallel_too):
    b = plate(drawn)
    if is_parallel_too:
        b.constraints[7] = Constraint(Kind.Parallel, Ref(1), Ref(3))
    b.add("Distance", 1, 0.0)
    report = diagnose(b.sketch())
    (found,) = report.dependencies
    assert "shrinks Edge2 to nothing" in found.explanation
    revalue, delete = found.repairs
    assert revalue.set_value == ((11, 8.0 if drawn == 8.0 else 5.0),) and delete.remove == (11,)
    assert (revalue.moves == 0) == (drawn == 8.0)
    assert after(b.sketch(), report.repair).status == "fully-constrained"


def test_a_lone_line_of_zero_length_has_no_freedom():
    b = Builder()
    line = b.line((2.0, 3.0), (2.0 + 4e-12, 3.0 - 2e-11))
    b.pin(line, 1, (2.0, 3.0))
    b.add("Distance", line, 0.0)
    report = diagnose(b.sketch())
    assert (report.dof, [each.constraints for each in report.dependencies]) == (0, [(3,)])


def test_a_zero_beside_a_true_height_is_mended_as_a_whole():
    b = plate()
    b.add("Distance", 3, 8.0)
    b.add("Distance", 1, 0.0)
    assert after(b.sketch(), diagnose(b.sketch()).repair).status == "fully-constrained"


@pytest.mark.parametrize("is_through_a_point", [False, True])
def test_an_arc_with_its_ends_joined_loses_the_joint(is_through_a_point):
    b = Builder()
    arc = b.circle((0.0, 0.0), 5.0, (0.0, math.tau))
    if is_through_a_point:
        b.add("Coincident", arc, 1, b.point((5.0, 0.0)), 1)
    last = b.add("Coincident", arc, 2, *((1, 1) if is_through_a_point else (arc, 1)))
    report = diagnose(b.sketch())
    (found,) = report.dependencies
    assert "closes it to a full turn" in found.explanation
    assert (report.repair.remove, report.repair.add) == ((last,), ())


@pytest.mark.parametrize("radius", [0.0, 1e-12])
def test_a_circle_that_its_constraints_shrink_to_nothing_gets_a_verdict(radius):
    b = plate()
    circle = b.circle((20.0, 0.0), radius)
    b.add("Coincident", circle, 3, 0, 2)
    b.add("PointOnObject", 0, 2, circle)
    report = diagnose(b.sketch())
    assert (report.status, report.dof) == ("under-constrained", 1)
    assert [(each.elements, each.constraints) for each in report.flaws] == [(("Edge5",), (12,))]


def test_a_line_without_length_is_opened_where_a_constraint_needs_its_direction():
    b = plate()
    b.add("Parallel", b.line((2.0, 2.0), (2.0, 2.0)), 0)
    report = diagnose(b.sketch())
    assert (report.status, report.dof, report.notes[0]) == (
        "under-constrained",
        4,
        "Edge5 has no length.",
    )


@pytest.mark.parametrize("miss", [0.0, 1e-9, 6e-6, 0.5])
def test_an_arc_that_traces_an_external_arc_and_is_tangent_to_it(miss):
    """A fillet between the axes. FreeCAD leaves it some 1e-5 mm off the arc that it traces."""
    b = Builder()
    span = math.pi, 1.5 * math.pi
    arc = b.circle((10 + miss, 10 + miss), 10 + miss, span)
    b.add("Tangent", arc, 1, -2)
    b.add("Tangent", arc, 2, -1)
    b.add("Tangent", arc, b.fixed(Circle((10.0, 10.0), 10.0, span)))
    report = diagnose(b.sketch())
    assert (report.status, report.dof) == ("singular", 0)
    assert report.repair.add == (("Equal", 0, -3),)
    assert after(b.sketch(), report.repair).status == "fully-constrained"


def damaged(sketch, rng):
    """The sketch with a reference of one constraint spoilt, as files have them."""
    index = rng.randrange(len(sketch.constraints))
    old = sketch.constraints[index]
    place = rng.choice(["first", "second", "third"][: len(old.refs)])
    ref = getattr(old, place)
    spoilt = rng.choice([NOTHING, Ref(ref.geo, 0 if ref.pos else 3), Ref(999, ref.pos)])
    constraints = list(sketch.constraints)
    constraints[index] = replace(old, **{place: spoilt})
    return replace(sketch, constraints=tuple(constraints))


def test_damaged_real_sketches_are_mended_whole(corpus):
    rng = random.Random(12)
    sketches = [s for _, s in corpus if 3 < len(s.constraints) < 80 and s.version < (1, 2)]
    spoilt = (damaged(sketch, rng) for sketch in rng.sample(sketches, 250))
    outcomes = []
    for sketch in (each for each in spoilt if System(each).malformed):
        report = diagnose(sketch)
        assert report.status == "incomplete"
        outcomes.append(bool(report.repair))
        if report.repair:
            assert after(sketch, report.repair).status in SOUND
    assert len(outcomes) > 150 and outcomes.count(False) <= 0.03 * len(outcomes)
