"""A revised system is held against one that is written afresh."""

import gc
import random
import weakref
from dataclasses import fields, replace

import numpy as np
import pytest

from benchmarks.families import plate
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point
from freecad_rigidity.core.sketch.matching import common_runs
from freecad_rigidity.core.sketch.model import H_AXIS, Constraint, Kind, Ref
from freecad_rigidity.core.sketch.revision import RevisedSystem, revise
from freecad_rigidity.core.sketch.system import System, essence
from tests.builder import Builder
from tests.diagnosis import editing
from tests.diagnosis.test_random_sketches import random_sketch
from tests.sketch.forms import FORMS


def _facts(system):
    variables, evaluator = system.variables, system.evaluator
    numbers = system.drawn, evaluator.residuals(system.drawn), *evaluator.jacobian(system.drawn)
    return (
        [(each.form.signature, *each[1:]) for each in system.equations],
        [list(each.items()) for each in (system.rows_of, system.own_rows, variables.vertices)],
        system.owners,
        (variables.free, variables.refs, variables.shapes, variables.points),
        (system.size, system.tolerance, system.blocked, system.malformed, system.circumstantial),
        [each.tolist() for each in (*numbers, evaluator.is_dimension, evaluator.entry_slots)],
    )


def _revised(before, after):
    earlier = before if isinstance(before, System) else System(before)
    facts, system = _facts(earlier), revise(earlier, after)
    assert _facts(system) == _facts(System(after))
    assert _facts(earlier) == facts
    return system


def test_through_random_edits():
    kinds = set()
    for seed in range(60):
        first, *states = editing.history(random_sketch(seed), random.Random(seed), 5)
        system = System(first)
        for sketch in states:
            system = _revised(system, sketch)
            kinds.add((type(system), getattr(system, "has_same_pattern", None)))
    assert kinds == {(System, None), (RevisedSystem, False), (RevisedSystem, True)}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_follows_its_drawing(name):
    system, rng = System(FORMS[name]), np.random.default_rng(0)
    is_size = np.array([ref is not None and not ref.pos for ref in system.variables.refs])
    for reach in (0.0, 0.02, 0.3, 1.0, 1.0):
        pulls = rng.normal(0, reach * system.size, len(system.drawn)) * system.free * ~is_size
        _revised(system, system.variables.sketch_at(system.drawn + pulls))


def test_a_line_that_has_turned_round_is_parallel_in_the_other_sense():
    b = Builder()
    b.add("Parallel", b.line((0.0, 0.0), (8.0, 0.0)), b.line((0.0, 5.0), (8.0, 5.0)))
    before = b.sketch()
    b.geometry[1] = Line((8.0, 5.0), (0.0, 5.0))
    assert _revised(before, b.sketch()).equations[0].value == pytest.approx(np.pi)


def test_a_length_becomes_negligible_beside_a_huge_new_line_and_counts_again_without_it():
    b = Builder()
    b.add("Distance", b.line((0.0, 0.0), (1e-3, 0.0)), 1e-3)
    b.line((0.0, 1.0), (1.0, 1.0))
    small = b.sketch()
    b.geometry[1] = Line((0.0, 1.0), (1e6, 1.0))
    huge = _revised(small, b.sketch())
    assert huge.equations[0].form is not _revised(huge, small).equations[0].form


def test_other_kinds_of_geometry_in_the_same_places():
    b = Builder()
    b.add("Equal", b.circle((0.0, 0.0), 2.0), b.circle((9.0, 0.0), 2.0, (0.0, 1.0)))
    before = b.sketch()
    for geometry in (before.geometry[::-1], (Line((0.0, 0.0), (1.0, 1.0)),) * 2, ()):
        assert type(_revised(before, replace(before, geometry=geometry))) is System


def test_external_geometry_that_moves():
    b = Builder()
    b.add("Tangent", b.circle((0.0, 0.0), 2.0), b.fixed(Circle((5.0, 0.0), 3.0)))
    before = b.sketch()
    inside = _revised(before, replace(before, external=(Circle((1.0, 0.0), 3.0),)))
    assert inside.equations[0].form is not System(before).equations[0].form


def test_the_rows_that_an_edit_adds_and_drops():
    before = plate(48)
    after = replace(before, constraints=(*before.constraints[1:], before.constraints[20]))
    system = _revised(before, after)
    assert system.dropped_rows == list(System(before).rows_of[1])
    assert system.added_rows == list(system.rows_of[len(after.constraints)])


def test_only_what_no_equation_reads_is_missing_from_the_essence():
    b = Builder()
    b.add("Distance", b.line((0.0, 0.0), (8.0, 0.0)), 8.0)
    plain = b.constraints[0]
    other = Constraint(Kind.Radius, plain.second, plain.first, plain.first, *[7] * 2, False, False)
    other = replace(other, alignment=1, alignment_index=1, orientation=1, expression="1")
    other = replace(other, referenced=True)

    def is_noticed(name):
        changed = replace(plain, **{name: getattr(other, name)})
        return essence(changed) != essence(plain)

    unnoticed = [field.name for field in fields(Constraint) if not is_noticed(field.name)]
    assert unnoticed == ["name", "expression", "referenced"]


def test_a_system_does_not_keep_the_earlier_one_alive():
    earlier = System(plate(48))
    system, watch = revise(earlier, plate(48)), weakref.ref(earlier)
    del earlier
    gc.collect()
    assert system.has_same_pattern and watch() is None


@pytest.mark.parametrize("seed", range(30))
def test_scattered_edits_leave_all_else_matched(seed):
    rng, before = random.Random(seed), list(range(700))
    after = before[:]
    for place in sorted(rng.sample(range(0, 701, 20), 6), reverse=True):
        cut, put = rng.choice([(3, 0), (0, 3), (1, 1), (2, 2)])
        after[place : place + cut] = [-1] * put
    pairs = [pair for run in common_runs(before, after) for pair in zip(*run, strict=True)]
    assert pairs == [(item, index) for index, item in enumerate(after) if item >= 0]


@pytest.mark.parametrize("name", FORMS)
def test_every_form_comes_goes_and_follows_one_element(name):
    sketch, rng = FORMS[name], np.random.default_rng(1)
    # A frame keeps the size as it is, and a tie to an axis brings constants that may change places.
    frame = len(sketch.geometry)
    tie = Constraint(Kind.Perpendicular, Ref(frame), Ref(H_AXIS))
    geometry = *sketch.geometry, Line((-900.0, -900.0), (-900.0, 900.0)), Point((900.0, 0.0))
    sketch = replace(sketch, geometry=geometry, constraints=(tie, *sketch.constraints))
    system = System(sketch)
    _revised(_revised(system, replace(sketch, constraints=sketch.constraints[:-1])), sketch)
    is_size = np.array([ref is not None and not ref.pos for ref in system.variables.refs])
    for geo in range(frame):
        position = system.drawn + rng.normal(0, 9, len(system.drawn)) * ~is_size
        moved = system.variables.element_at(geo, position.tolist())
        _revised(system, replace(sketch, geometry=(*geometry[:geo], moved, *geometry[geo + 1 :])))


def test_an_edit_that_moves_nothing_writes_only_its_own_constraint(monkeypatch):
    before, written, write = plate(120), [], System._written
    earlier = System(before)
    assert len(earlier.circumstantial) > 5
    monkeypatch.setattr(System, "_written", lambda *each: written.append(each[1]) or write(*each))
    revise(earlier, replace(before, constraints=(*before.constraints[1:], before.constraints[20])))
    assert written == [len(before.constraints)]
