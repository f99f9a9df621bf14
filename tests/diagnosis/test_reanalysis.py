"""An earlier diagnosis changes no report, and spares an elimination where it should."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.edits import as_read_again, edits
from benchmarks.families import FAMILIES, plate
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import linearisation, reanalysis
from freecad_rigidity.core.diagnosis.echelon import Echelon
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.diagnosis.placement import place
from freecad_rigidity.core.diagnosis.square import square_after_edit
from freecad_rigidity.core.diagnosis.survey import survey
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.core.sketch.revision import RevisedSystem, revise
from tests.builder import Builder
from tests.diagnosis import dense, editing
from tests.diagnosis.test_random_sketches import random_sketch


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr(linearisation, "LEAST_ROWS", 0)


@pytest.fixture
def eliminated(monkeypatch):
    """The number of rows in each elimination."""
    sizes, start = [], Echelon.__init__
    monkeypatch.setattr(
        Echelon, "__init__", lambda self, rows: sizes.append(len(rows)) or start(self, rows)
    )
    return sizes


def _follow(first, *states, options=None):
    """The diagnoses after each edit, checked against full ones."""
    options = options or Options()
    found = [examine(first, options)]
    for sketch in states:
        found.append(examine(sketch, options, found[-1]))
        assert found[-1].report == examine(sketch, options).report
    return found[1:]


def _surveyed(diagnoses):
    return sum(isinstance(d.analysis.here, reanalysis._Surveyed) for d in diagnoses if d.analysis)


def _gentle_history(sketch, rng):
    """Conflicts take long, and are analysed afresh in any case."""
    states = [sketch]
    for edit in rng.sample([editing.repeat, editing.delete, editing.toggle, editing.draw], 2):
        nudged = editing.solved(editing.set_a_value(states[-1], rng, (0.97, 1.02)))
        states += nudged, edit(nudged, rng), nudged
    return states


@pytest.mark.usefixtures("at_any_size")
def test_random_sketches():
    histories = (editing.history(random_sketch(n), random.Random(n), 4) for n in range(40))
    assert len([each for states in histories for each in _follow(*states)]) == 160


@pytest.mark.usefixtures("at_any_size")
def test_real_sketches(corpus):
    rng = random.Random(1)
    sketches = [s for row, s in corpus if row.get("dof") == 0 and 8 < len(s.constraints) < 80]
    found = [d for s in rng.sample(sketches, 80) for d in _follow(*_gentle_history(s, rng))]
    assert _surveyed(found) > 200


@pytest.mark.parametrize("family", FAMILIES, ids=lambda family: family.__name__)
@pytest.mark.usefixtures("at_any_size")
def test_families(family):
    assert len(_follow(*_gentle_history(family(120), random.Random(2)))) == 6


@pytest.mark.parametrize("slot", [1, 2, 21])
def test_no_edit_of_the_plate_needs_its_elimination(slot, eliminated):
    before = plate(300)
    earlier = examine(before, Options())
    for name, after, _ in edits(before, slot):
        after = as_read_again(after, before)
        full = diagnose(after)
        eliminated.clear()
        assert examine(after, Options(), earlier).report == full
        assert max(eliminated, default=0) <= 100, name


def _changed(sketch, kind, nth):
    old = [each for each in sketch.constraints if each.kind == kind][nth]
    changed = (replace(c, value=c.value + 1.3) if c is old else c for c in sketch.constraints)
    return editing.solved(replace(sketch, constraints=tuple(changed)))


def test_a_shift_needs_no_factors_and_a_stretch_does(monkeypatch):
    before, calls = plate(300), []
    monkeypatch.setattr(reanalysis, "survey", lambda *each: calls.append(1) or survey(*each))
    shifted, stretched = _changed(before, Kind.DistanceX, 2), _changed(before, Kind.Radius, 1)
    assert _surveyed(_follow(before, shifted, before)) == 2 and not calls
    assert _surveyed(_follow(before, stretched)) == 1 and calls


def test_further_questions_get_the_same_answers():
    before = plate(300)
    after = _changed(before, Kind.Radius, 5)
    (found,) = _follow(before, after, options=Options(construction=True))
    assert _surveyed([found]) == 1 and found.report.construction


@pytest.mark.usefixtures("at_any_size")
def test_an_earlier_diagnosis_of_anything_will_do():
    broken = replace(plate(24), problems=("It cannot be read.",))
    empty = Builder().sketch()
    found = _follow(plate(48), random_sketch(1), broken, plate(24), plate(48), empty, empty)
    assert [each.report.status for each in found[1:3]] == ["incomplete", "redundant"]


def _knee(height):
    """Two bars between fixed ends, which meet at some height above the line of those."""
    b, length = Builder(), math.hypot(10.0, height)
    left, right = b.path((0.0, 0.0), (10.0, height), (20.0, 0.0))
    b.pin(left, 1, (0.0, 0.0))
    b.pin(right, 2, (20.0, 0.0))
    b.add("Distance", left, length)
    b.add("Distance", right, length)
    return b.sketch()


@pytest.mark.usefixtures("at_any_size")
def test_a_knee_that_is_stretched_to_its_dead_point_and_back():
    heights = 3.0, 1.0, 0.1, 1e-2, 3e-3, 1e-3, 1e-3, 1e-5, 0.0, 0.0, 1e-3, 2.0, 3.0
    found = _follow(*map(_knee, heights))
    assert found[0].report.special_positions and _surveyed(found[:1]) == 1
    assert [found[n].report.status for n in (7, -1)] == ["singular", "fully-constrained"]


@pytest.mark.usefixtures("at_any_size")
def test_an_edit_that_lets_a_line_turn_brings_special_positions():
    b = Builder()
    base, upright, slope = b.path((0.0, 0.0), (8.0, 0.0), (8.0, 1.0), closed=True)
    b.pin(base, 1, (0.0, 0.0))
    b.add("Horizontal", base)
    b.add("Vertical", upright)
    b.add("Distance", base, 8.0)
    b.add("Distance", upright, 1.0)
    before = b.sketch()
    b.constraints.pop()
    b.add("Distance", slope, math.hypot(8.0, 1.0))
    turning, again = _follow(before, b.sketch(), before)
    assert turning.report.special_positions and not turning.analysis.is_upright
    assert again.analysis.is_upright and _surveyed([turning, again]) == 2


def test_a_sum_of_dimensions_does_not_hang_on_the_order_of_elimination():
    (stress,) = examine(plate(48), Options()).analysis.stresses
    assert list(stress.shares) == sorted(stress.shares) and stress.shares[min(stress.shares)] > 0


def test_a_survey_against_the_dense_jacobian():
    freedoms = set()
    for seed in range(120):
        rng, before = random.Random(seed), random_sketch(seed)
        after = rng.choice([editing.repeat, editing.delete, editing.draw, editing.drag])(
            before, rng
        )
        earlier = examine(before, Options()).analysis
        system = revise(earlier.system, after)
        here = place(system).here
        square = isinstance(system, RevisedSystem) and square_after_edit(earlier, system, here)
        if not (found := square and survey(here, square)):
            continue
        jacobian = dense.matrix(here.rows)
        rank = dense.rank(jacobian)
        assert found.freedoms == system.free.sum() - rank
        assert len(found.stresses) == len(jacobian) - rank
        for row, stress in found.stresses.items():
            assert np.abs(list(stress.values()) @ jacobian[list(stress)]).max(initial=0) < 1e-7
            assert sum(row in each for each in found.stresses.values()) == 1
        freedoms.add((found.freedoms, len(found.stresses)))
    assert len(freedoms) > 20


def test_an_edit_of_too_much_is_analysed_afresh():
    before = plate(300)
    lines = tuple(Line((0.0, float(y)), (1.0, 0.0)) for y in range(17))
    after, earlier = replace(before, geometry=before.geometry + lines), examine(before, Options())
    system = revise(earlier.analysis.system, after)
    assert square_after_edit(earlier.analysis, system, place(system).here) is None
    assert _follow(before, after)[0].report.dof == 68
