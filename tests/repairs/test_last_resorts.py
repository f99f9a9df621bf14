"""Dependencies that no weakening of one constraint ends."""

import cmath
import math

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.repairs.steps import RepairStep, worded_repair
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref
from freecad_rigidity.core.sketch.system import broken_constraints
from freecad_rigidity.core.trials import Edit, repaired
from tests.builder import Builder


def before_and_after(sketch):
    report = diagnose(sketch)
    mended = repaired(sketch, report.repair)
    after = diagnose(mended)
    assert (after.dependencies, broken_constraints(mended), report.repair.moves) == ((), [], 0)
    assert ("leaving more freedom" in report.repair.text) == (after.dof > report.dof)
    return report, after


def mirrored_slot(turn, small):
    """A slot with end radii 4 and ``small``, and its image as Sketcher's Symmetry tool ties it."""
    b = Builder()
    rotation = cmath.rect(1, turn)
    touch = math.acos((4 - small) / 20)
    for side in (1, -1):

        def at(z, side=side):
            z = rotation * complex(side * z.real, z.imag)
            return z.real, z.imag

        for centre, radius, span in (
            (10 + 7j, 4, (touch, math.tau - touch)),
            (30 + 7j, small, (-touch, touch)),
        ):
            span = span if side == 1 else (math.pi - span[1], math.pi - span[0])
            b.circle(at(centre), float(radius), (span[0] + turn, span[1] + turn))
        for normal in (cmath.rect(1, touch), cmath.rect(1, -touch)):
            b.line(at(10 + 7j + 4 * normal), at(30 + 7j + small * normal))
    mirror = b.fixed(Line((0.0, 0.0), (-math.sin(turn), math.cos(turn)))) if turn else -2
    for joint in ((0, 1, 2, 1), (0, 2, 3, 1), (1, 1, 3, 2), (1, 2, 2, 2)):
        b.add("Tangent", *joint)
    if small == 4:
        b.add("Equal", 0, 1)
    for arc in (0, 1):
        for own, image in ((1, 2), (2, 1), (3, 3)):
            b.add("Symmetric", arc, own, arc + 4, image, mirror)
    for line in (2, 3):
        for end in (1, 2):
            b.add("Symmetric", line, end, line + 4, end, mirror)
    return b.sketch()


@pytest.mark.parametrize("turn", [0.0, 0.4], ids=["about an axis", "about a slanted line"])
@pytest.mark.parametrize(("small", "dof"), [(4, 5), (2, 6)], ids=["straight", "tapered"])
def test_a_mirrored_slot_keeps_its_freedom(turn, small, dof):
    before, after = before_and_after(mirrored_slot(turn, small))
    assert (before.status, before.dof, after.dof) == ("redundant", dof, dof)
    assert all(each.repairs for each in before.dependencies)


def test_a_distance_that_equals_the_gap_of_two_parallels_is_given_up():
    b = Builder()
    low, high = b.line((0.0, 0.0), (8.0, 6.0)), b.line((-3.0, 4.0), (9.0, 13.0))
    b.add("Parallel", low, high)
    b.add("Distance", high, 2, low, 5.0)
    b.add("Distance", low, 1, high, 1, 5.0)
    before, _ = before_and_after(b.sketch())
    assert before.status == "singular"
    assert before.repair.text == "Make Distance (3) a reference, leaving more freedom"


def test_a_joint_of_the_profile_goes_last_and_the_text_warns():
    b = Builder()
    b.path((0.0, 0.0), (5.0, 0.0), (5.0, 5.0))
    b.add("DistanceX", 0, 2, 5.0, referenced=True)
    b.add("DistanceX", 1, 1, 5.0, referenced=True)
    assert before_and_after(b.sketch())[0].repair.text == (
        "Delete Coincident (1), leaving more freedom. The profile can then come open"
    )


@pytest.mark.parametrize(
    ("constraint", "text"),
    [
        (Constraint(Kind.Unknown), "Delete the unknown constraint (1)"),
        (Constraint(Kind.Parallel, Ref(0), Ref(7)), "Delete Parallel (1)"),
        (
            Constraint(Kind.Radius, Ref(0), value=2.0, expression="r"),
            "Delete Radius (1). The expression “r” of Radius (1) goes too",
        ),
    ],
)
def test_a_constraint_that_cannot_be_modelled_can_be_deleted(constraint, text):
    b = Builder()
    b.line((0.0, 0.0), (5.0, 0.0))
    b.constraints.append(constraint)
    repair = worded_repair(Wording(b.sketch()), [RepairStep(Edit(remove={1}))])
    assert (repair.text, repaired(b.sketch(), repair).constraints) == (text, ())
