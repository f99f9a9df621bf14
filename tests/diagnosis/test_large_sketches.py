"""The shortcuts that keep large sketches quick must not show in a report or in the process."""

import gc

import numpy as np
import pytest

from benchmarks.families import one_block
from freecad_rigidity import diagnose
from freecad_rigidity.core.dependence.stresses import _Exchanges
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from tests.builder import Builder


def _flat_parallelogram(b, y):
    sides = b.path((0.0, y), (4.0, y), (5.0, y), (1.0, y), closed=True)
    for side, length in zip(sides, (4.0, 1.0, 4.0, 1.0), strict=True):
        b.add("Distance", side, length)
    b.pin(sides[0], 1, (0.0, y))
    b.add("Horizontal", sides[0])


def test_separate_flat_parallelograms_each_keep_one_branch():
    b = Builder()
    for index in range(20):
        _flat_parallelogram(b, 5.0 * index)
    report = diagnose(b.sketch())
    assert (report.dof, report.first_order_dof) == (20, 40)
    assert [each.kind for each in report.dependencies] == ["singular"] * 20


def test_sets_that_share_one_constraint_stay_short():
    b = Builder()
    hub = b.add("Horizontal", b.line((0.0, 0.0), (5.0, 0.0)))
    expected = []
    for y in range(1, 30):
        line = b.line((0.0, float(y)), (5.0, float(y)))
        expected.append((hub, b.add("Horizontal", line), b.add("Parallel", 0, line)))
    assert [each.constraints for each in diagnose(b.sketch()).dependencies] == expected


@pytest.mark.parametrize("seed", range(20))
def test_a_stress_replaces_another_exactly_if_that_leaves_a_basis(seed):
    rng = np.random.default_rng(seed)
    basis = rng.normal(size=(8, 14))
    exchanges = _Exchanges([dict(enumerate(row)) for row in basis.tolist()])
    for index in rng.integers(8, size=12).tolist():
        trial = basis.copy()
        trial[index] = rng.choice([-1, 0, 0, 1], 8) @ basis
        is_basis = np.linalg.matrix_rank(trial, tol=1e-8) == 8
        assert exchanges.replace(index, dict(enumerate(trial[index].tolist()))) == is_basis
        basis = trial if is_basis else basis


def test_a_block_too_large_for_special_positions_gets_a_note():
    small, large = diagnose(one_block(100)), diagnose(one_block(400))
    assert small.special_positions and not small.notes
    (note,) = large.notes
    assert note.startswith("Distance (1), Distance (2), ") and "too large" in note
    assert large.status == "fully-constrained"


@pytest.mark.parametrize("size", [236, 360])
def test_a_dead_point_just_beyond_the_tolerance_does_not_pull_the_sketch_off_its_solution(size):
    diagnosis = examine(one_block(size), Options())
    assert diagnosis.report.status == "fully-constrained"
    assert np.array_equal(diagnosis.analysis.position, diagnosis.analysis.system.drawn)


@pytest.mark.parametrize("is_on", [True, False])
def test_a_cancelled_diagnosis_leaves_the_garbage_collector_as_it_was(is_on):
    def cancel(share):
        raise KeyboardInterrupt

    (gc.enable if is_on else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt):
            examine(Builder().sketch(), Options(progress=cancel))
        assert gc.isenabled() == is_on
    finally:
        gc.enable()
