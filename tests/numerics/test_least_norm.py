"""Many least-norm solves at once, against the pseudo-inverse of each matrix."""

import numpy as np
import pytest

from freecad_rigidity.core.numerics.least_norm import SparseSystems


def random_systems(seed, height, *, has_hub):
    """Three terms to a row, some in one place. A column that all rows read widens the band."""
    rng = np.random.default_rng(seed)
    width = height + 5
    rows = np.repeat(np.arange(height), 3)
    columns = rows + rng.integers(0, 5, len(rows))
    if has_hub:
        columns[::3] = width - 1
    columns[-1] = width - 1
    terms = rng.normal(size=(len(rows), 4))
    # A heavy diagonal keeps the matrices well conditioned.
    columns[1::3] = np.arange(height)
    terms[1::3] += 8
    dense = np.zeros((4, height, width))
    for matrix, own in zip(dense, terms.T, strict=True):
        np.add.at(matrix, (rows, columns), own)
    return SparseSystems(rows, columns, height), terms, dense, rng.normal(size=(width, 4))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("height", "has_hub"), [(1, False), (30, False), (30, True), (130, True)])
def test_each_solution_is_that_of_the_pseudo_inverse(seed, height, has_hub):
    systems, terms, dense, vectors = random_systems(seed, height, has_hub=has_hub)
    targets = systems.times(terms, vectors)
    assert targets == pytest.approx(np.einsum("kij,jk->ik", dense, vectors))
    expected = np.einsum("kji,ik->jk", np.linalg.pinv(dense, 1e-9), targets)
    assert systems.least_norm(terms, targets) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("target", [np.nan, np.inf, 1e300])
def test_a_system_that_has_diverged_does_not_spoil_the_others(target):
    systems, terms, _, vectors = random_systems(0, 30, has_hub=False)
    targets = systems.times(terms, vectors)
    expected = systems.least_norm(terms, targets)
    targets[:, 1] = target
    assert systems.least_norm(terms, targets)[:, [0, 2, 3]] == pytest.approx(expected[:, [0, 2, 3]])
