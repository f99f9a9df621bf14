"""The motions of a large sketch are the same, and right, whichever way they were found."""

import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.families import arc_chain, plate, truss
from freecad_rigidity.core.diagnosis import linearisation
from freecad_rigidity.core.diagnosis.freedom import context
from freecad_rigidity.core.diagnosis.null_space import StandardNullSpace
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from tests.diagnosis import editing
from tests.freedom.sketches import framework


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(linearisation, "LEAST_ROWS", 0)
    monkeypatch.setattr(context, "_MANY_ROWS", 0)


def _loosened(seeds):
    """Frameworks less one constraint, diagnosed in full and without an elimination."""
    for seed in seeds:
        before = framework(seed)
        after = editing.delete(before, random.Random(seed))
        quick = examine(after, Options(), examine(before, Options()))
        if quick.report.dof and "echelon" not in vars(quick.analysis.here):
            yield examine(replace(after), Options()), quick


@pytest.mark.parametrize("seed", range(20))
def test_any_basis_gives_the_same_standard_one(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 8)
    # Small whole numbers make many slots equally fast.
    motions = rng.permutation(np.vstack([np.eye(count), rng.integers(-1, 2, (30, count))]))
    one, other = (StandardNullSpace(motions @ rng.normal(size=(count,) * 2), None) for _ in "ab")
    assert one.free == other.free and np.allclose(one.basis, other.basis, atol=1e-10)
    assert np.allclose(one.basis @ motions[one.free], motions)
    for index, slot in enumerate(one.free):
        assert one.speed_of(slot) == pytest.approx({slot: 1.0})
        assert one.alone(slot) == {s: v for s, v in enumerate(one.basis[:, index]) if v}


def test_motions_and_solutions_against_the_dense_jacobian():
    rng, freedoms = np.random.default_rng(0), set()
    for pair in _loosened(range(300)):
        here = pair[0].analysis.here
        jacobian = np.zeros((len(here.errors), len(here.position)))
        jacobian[here.evaluator.entry_rows, here.evaluator.entry_slots] = here.weighted_entries
        nullity = len(here.free_slots) - np.linalg.matrix_rank(jacobian, 1e-7)
        targets = jacobian @ rng.normal(size=len(here.position))
        for space in (each.analysis.null_space for each in pair):
            assert space.free == here.null_space.free and len(space.free) == nullity
            assert np.allclose(jacobian @ space.basis, 0, atol=1e-9)
            solution = space.solution(targets)
            assert np.allclose(jacobian @ solution, targets) and np.allclose(
                solution[space.free], 0
            )
        freedoms.add(nullity)
    assert len(freedoms) > 4


def test_bodies_are_judged_alike(monkeypatch):
    verdicts, by_elimination = set(), context._Alone.motions
    for before in (plate(60), truss(40), arc_chain(24)):
        earlier, rows = examine(before, Options()), before.constraints
        for index in range(len(rows)):
            after = replace(before, constraints=rows[:index] + rows[index + 1 :])
            full, eliminated = examine(after, Options()).report, []
            with monkeypatch.context() as patch:
                patch.setattr(context._Alone, "motions", _noting(by_elimination, eliminated))
                assert examine(after, Options(), earlier).report == full
            if not eliminated:
                verdicts.update(each.contextual for each in full.clusters if not each.fixed)
    assert verdicts == {True, False}


def _noting(function, calls):
    return lambda *arguments: calls.append(arguments) or function(*arguments)


def test_real_sketches_that_are_loosened_step_by_step(corpus):
    rng, spared = random.Random(3), 0
    sketches = [s for row, s in corpus if row.get("dof") == 0 and 8 < len(s.constraints) < 80]
    for sketch in rng.sample(sketches, 100):
        found = examine(sketch, Options())
        for _ in range(3):
            sketch = editing.delete(sketch, rng)
            found = examine(sketch, Options(), found)
            assert found.report == examine(sketch, Options()).report
            spared += bool(found.report.dof) and "echelon" not in vars(found.analysis.here)
    assert spared > 100
