"""Real and random sketches after the careless edits that bring a designer to the panel."""

import json
import random
from dataclasses import replace

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.system import System, broken_constraints
from freecad_rigidity.core.trials import repaired
from tests.builder import Builder
from tests.diagnosis.test_random_sketches import candidate, random_sketch


def edited(sketch, rng):
    """The sketch with one more constraint or one changed value, and not solved again."""
    constraints = list(sketch.constraints)
    dimensions = [index for index, each in enumerate(constraints) if record(each).is_dimension]
    if dimensions and rng.random() < 0.4:
        index, factor = rng.choice(dimensions), rng.choice([-1, 0, 0.3, 1.1, 5])
        constraints[index] = replace(constraints[index], value=constraints[index].value * factor)
        return replace(sketch, constraints=tuple(constraints))
    while True:
        added = (*constraints, from_arguments(candidate(rng, sketch)))
        if not System(replace(sketch, constraints=added[-1:])).malformed:
            return replace(sketch, constraints=added)


def _check(sketch):
    report = diagnose(sketch)
    json.dumps(report.as_dict(), allow_nan=False)
    conflicts = [each for each in report.dependencies if each.kind == "conflicting"]
    # The drawing proves that the constraints which it satisfies agree.
    broken = set(broken_constraints(sketch))
    assert all(broken.intersection(each.constraints) for each in conflicts)
    if report.repair:
        assert diagnose(repaired(sketch, report.repair)).status not in ("conflicting", "redundant")
    return report.status


@pytest.mark.slow
def test_edited_random_sketches():
    statuses = [_check(edited(random_sketch(seed), random.Random(seed))) for seed in range(80)]
    assert statuses.count("conflicting") >= 10


def test_edited_real_sketches(corpus):
    rng = random.Random(5)
    sketches = [s for _, s in corpus if 3 < len(s.constraints) < 60 and len(s.geometry) > 2]
    statuses = [_check(edited(sketch, rng)) for sketch in rng.sample(sketches, 150)]
    assert statuses.count("conflicting") >= 30


@pytest.mark.parametrize("has_redundancy_too", [False, True])
def test_a_length_set_to_zero_gets_no_repair_that_conflicts_from_the_drawing(has_redundancy_too):
    b = Builder()
    line, other = b.line((0.0, 0.0), (8.0, 0.0)), b.line((0.0, 5.0), (8.0, 5.0))
    b.add("Horizontal", line)
    b.add("Distance", line, 0.0)
    for _ in range(1 + has_redundancy_too):
        b.add("Horizontal", other)
    sketch = b.sketch()
    assert _check(sketch) == "conflicting"
    for repair in diagnose(sketch).dependencies[0].repairs:
        assert diagnose(repaired(sketch, repair)).status != "conflicting"


def test_a_conflict_names_no_bystander_although_the_solver_could_collapse_a_side():
    b = Builder()
    _, right, _, left = b.rectangle(0.0, 0.0, 8.0, 5.0)
    b.add("Perpendicular", right, left)
    assert [each.constraints for each in diagnose(b.sketch()).dependencies] == [(7, 8, 9)]


def test_a_free_line_may_turn_by_a_right_angle():
    b = Builder()
    b.add("Vertical", b.line((0.0, 0.0), (8.0, 0.0)))
    assert diagnose(b.sketch()).status == "under-constrained"


def test_a_coincidence_that_cannot_close_may_be_taken_back():
    b = Builder()
    one, other = b.line((0.0, 0.0), (5.0, 0.0)), b.line((9.0, 2.0), (14.0, 2.0))
    b.pin(one, 2, (5.0, 0.0))
    b.pin(other, 1, (9.0, 2.0))
    b.add("Coincident", one, 2, other, 1)
    assert [each.repairs[0].remove for each in diagnose(b.sketch()).dependencies] == [(5,), (5,)]


def test_a_radius_of_zero_goes_back_to_what_is_drawn():
    b = Builder()
    b.add("Radius", b.circle((0.0, 0.0), 3.0), 0.0)
    (dependency,) = diagnose(b.sketch()).dependencies
    assert dependency.repairs[0].set_value == ((1, pytest.approx(3.0)),)
