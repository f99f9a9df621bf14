"""Square systems, solved dense where they are small and sparse where they are not."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...sketch.forms import Array

_MOST_DENSE = 130


class Entries(NamedTuple):
    """A matrix's entries. Those in one place add up."""

    rows: Array
    columns: Array
    values: Array


def joined(*parts: Entries) -> Entries:
    return Entries(*map(np.concatenate, zip(*parts, strict=True)))


def diagonal(places: Array, values: Array | float) -> Entries:
    return Entries(places, places, np.broadcast_to(values, places.shape))


class Factors:
    """LU factors. Where the matrix is singular, solutions are not finite."""

    def __init__(self, entries: Entries, size: int) -> None:
        # SciPy is slow to import, and the default report does without it.
        from scipy.linalg.lapack import dgetrf
        from scipy.sparse import csc_matrix
        from scipy.sparse.linalg import splu

        rows, columns, values = entries
        self._dense = self._sparse = None
        if size <= _MOST_DENSE:
            matrix = np.bincount(rows * size + columns, values, size**2).reshape(size, size)
            self._dense = dgetrf(matrix)[:2]
        elif np.isfinite(values).all():
            with suppress(RuntimeError):  # exactly singular
                self._sparse = splu(csc_matrix((values, (rows, columns)), shape=(size, size)))

    def solve(self, targets: Array) -> Array:
        from scipy.linalg.lapack import dgetrs

        if self._dense is not None:
            return dgetrs(*self._dense, targets)[0]
        return targets * np.nan if self._sparse is None else self._sparse.solve(targets)

    def sign(self) -> float:
        """The sign of the determinant."""
        if self._dense is not None:
            factors, swaps = self._dense
            odd = bool(np.count_nonzero(swaps != np.arange(len(swaps))) % 2)
            return float(np.prod(np.sign(factors.diagonal()))) * (-1) ** odd
        if self._sparse is None:
            return 0.0
        odd = _is_odd(self._sparse.perm_r) ^ _is_odd(self._sparse.perm_c)
        return float(np.prod(np.sign(self._sparse.U.diagonal()))) * (-1) ** odd


def _is_odd(permutation: Array) -> bool:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    size = len(permutation)
    graph = csr_matrix((np.ones(size), permutation, np.arange(size + 1)), shape=(size, size))
    return bool((size - connected_components(graph, directed=False)[0]) % 2)
