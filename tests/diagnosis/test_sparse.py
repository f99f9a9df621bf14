"""Solving with one pattern again and again, against dense linear algebra."""

import numpy as np
import pytest

from freecad_rigidity.core.numerics.sparse import Pattern


@pytest.mark.parametrize("seed", range(10))
def test_each_matrix_of_a_pattern_is_solved(seed):
    rng = np.random.default_rng(seed)
    size = rng.integers(1, 60)
    rows, columns = rng.permutation(np.argwhere(np.eye(size) + (rng.random((size, size)) < 0.1))).T
    pattern = Pattern(rows, columns, size)
    for _ in range(3):
        values, targets = rng.normal(size=len(rows)), rng.normal(size=size)
        matrix = np.zeros((size, size))
        matrix[rows, columns] = values
        assert pattern.solve(values, targets) == pytest.approx(np.linalg.solve(matrix, targets))


@pytest.mark.parametrize("bad", [0.0, np.nan])
def test_a_singular_matrix_gives_no_numbers_and_spoils_no_later_one(bad):
    pattern = Pattern(np.array([0, 1]), np.array([1, 0]), 2)
    for _ in range(2):
        assert np.isnan(pattern.solve(np.array([bad, 1.0]), np.ones(2))).all()
        assert pattern.solve(np.array([2.0, 4.0]), np.ones(2)).tolist() == [0.25, 0.5]
