"""The sparse elimination against dense linear algebra, on seeded random matrices."""

import numpy as np
import pytest

from freecad_rigidity.core.numerics.echelon import Echelon
from tests.diagnosis.dense import rank


def _random_matrix(seed):
    rng = np.random.default_rng(seed)
    height, width = rng.integers(1, 25, 2)
    dense = rng.integers(-3, 4, (height, width)) * (rng.random((height, width)) < 0.2) / 3
    for _ in range(rng.integers(4)):
        dense[rng.integers(height)] = (
            dense[rng.integers(height)] - dense[rng.integers(height)]
        ) / 2
    return dense, rng


def _filling_matrix(seed):
    """Long rows and short ones, some dependent: elimination starts sparse and ends dense."""
    rng = np.random.default_rng(seed)
    height, width = rng.integers(60, 110, 2)
    is_kept = rng.random((height, width)) < rng.choice([0.04, 0.5], (height, 1), p=[0.3, 0.7])
    dense = rng.normal(size=(height, width)) * is_kept / 4
    for _ in range(rng.integers(8)):
        dense[rng.integers(height)] = rng.normal(size=3) @ dense[rng.integers(height, size=3)] / 2
    return dense, rng


def _sparse(row):
    return {slot: value for slot, value in enumerate(row.tolist()) if value}


def _dense(row, width):
    return np.array([row.get(index, 0.0) for index in range(width)])


@pytest.mark.parametrize(
    ("make", "seed"),
    [*((_random_matrix, n) for n in range(150)), *((_filling_matrix, n) for n in range(30))],
)
def test_rank_stresses_solutions_and_null_vectors(make, seed):
    dense, rng = make(seed)
    height, width = dense.shape
    echelon = Echelon([_sparse(row) for row in dense])
    assert echelon.rank == rank(dense)

    stresses = np.array([_dense(echelon.stress(row), height) for row in echelon.leftovers])
    assert rank(stresses) == height - echelon.rank
    assert not stresses.size or np.abs(stresses @ dense).max() < 1e-9

    targets = dense @ rng.normal(size=width)
    assert dense @ _dense(echelon.solve(targets), width) == pytest.approx(targets, abs=1e-8)

    free = {slot: rng.normal() for slot in range(width) if slot not in echelon.pivot_at}
    assert dense @ _dense(echelon.null_vector(free), width) == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize("seed", range(80))
def test_rows_added_to_a_fork(seed):
    dense, _ = _random_matrix(seed)
    half = len(dense) // 2
    first = Echelon([_sparse(row) for row in dense[:half]])
    fork, held = first.fork(), list(dense[:half])
    for row in dense[half:]:
        is_new = rank(np.array([*held, row])) > rank(np.array(held))
        assert fork.add(_sparse(row), 1e-7) == is_new
        if is_new:
            held.append(row)
        shares = _dense(fork.combination(fork.reduce(_sparse(row))[1]), len(held))
        assert not held or shares @ np.array(held) == pytest.approx(row, abs=1e-8)
    assert (first.rank, fork.rank) == (rank(dense[:half]), rank(dense))
