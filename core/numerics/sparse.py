"""The one type of sparse matrix, and LU factors that are dense where a matrix is small."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array

_MOST_DENSE = 130


class Triples(NamedTuple):
    """A matrix's entries. Those in one place add up."""

    rows: Array
    columns: Array
    values: Array

    def dense(self, height: int, width: int) -> Array:
        places = self.rows * width + self.columns
        sums = np.bincount(places, self.values, height * width)
        return sums.astype(float, copy=False).reshape(height, width)  # no entries give integers

    def compressed(self, height: int, width: int) -> Any:
        """SciPy's matrix. SciPy is slow to import, and most diagnoses do without."""
        from scipy.sparse import csc_matrix

        return csc_matrix((self.values, (self.rows, self.columns)), shape=(height, width))

    def transposed(self) -> "Triples":
        return Triples(self.columns, self.rows, self.values)

    def excerpt(self, rows: Array, columns: Array) -> Array:
        """Some rows in some columns, as a dense matrix."""
        down = np.full(max(self.rows.max(initial=0), rows.max(initial=0)) + 1, -1)
        across = np.full(max(self.columns.max(initial=0), columns.max(initial=0)) + 1, -1)
        down[rows] = np.arange(len(rows))
        across[columns] = np.arange(len(columns))
        own = np.flatnonzero(down[self.rows] >= 0)
        own = own[across[self.columns[own]] >= 0]
        moved = Triples(down[self.rows[own]], across[self.columns[own]], self.values[own])
        return moved.dense(len(rows), len(columns))

    def around(self, row: int, most: int) -> tuple[Array, Array]:
        """The rows nearest to one, itself first, and their columns. Rows must be sorted."""
        rows, fresh = [row], [row]
        is_read = np.zeros(self.columns.max() + 1, dtype=bool)
        while fresh:
            starts, stops = self.rows.searchsorted(np.add.outer((0, 1), fresh)).tolist()
            is_read[np.concatenate([self.columns[own] for own in map(slice, starts, stops)])] = True
            near = set(self.rows[is_read[self.columns]].tolist()) if len(rows) < most else set()
            fresh = sorted(near.difference(rows))[: most - len(rows)]
            rows += fresh
        return np.array(rows), np.flatnonzero(is_read)


def merged_places(rows: Array, columns: Array, width: int) -> tuple[Array, Array, Array]:
    """The rows and columns of the distinct places, sorted, and which of them each term is in."""
    # Asking for indices makes the sort a stable one, which is quick on sorted runs.
    _, firsts, places = np.unique(rows * width + columns, return_index=True, return_inverse=True)
    return rows[firsts], columns[firsts], places


def joined(*parts: Triples) -> Triples:
    return Triples(*map(np.concatenate, zip(*parts, strict=True)))


def diagonal(places: Array, values: Array | float) -> Triples:
    return Triples(places, places, np.broadcast_to(values, places.shape))


class LU:
    """LU factors. Where the matrix is singular, solutions are not finite."""

    def __init__(self, entries: Triples, size: int) -> None:
        from scipy.linalg.lapack import dgetrf

        self._dense = self._sparse = None
        if size <= _MOST_DENSE:
            self._dense = dgetrf(entries.dense(size, size))[:2]
        else:
            self._sparse = _sparse_factors(entries.compressed(size, size))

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


class Pattern:
    """Solves with many square matrices that have their entries in the same, distinct places.

    Laying out a matrix and ordering its columns take longer than factoring it, so both are kept.
    """

    def __init__(self, rows: Array, columns: Array, size: int) -> None:
        self._rows, self._columns, self._size = rows, columns, size
        #: Where each column is moved to, once the first factors have shown a good order.
        self._places: Array | None = None
        self._lay_out(columns)

    def _lay_out(self, columns: Array) -> None:
        numbers = Triples(self._rows, columns, np.arange(1.0, len(columns) + 1))
        self._matrix = numbers.compressed(self._size, self._size)
        self._sources = self._matrix.data.astype(int) - 1

    def solve(self, values: Array, targets: Array) -> Array:
        """Where the matrix is singular, the solution is not finite."""
        self._matrix.data = values[self._sources]
        factors = _sparse_factors(self._matrix, is_ordered=self._places is not None)
        if factors is None:
            return targets * np.nan
        solution = factors.solve(targets)
        if self._places is not None:
            return solution[self._places]
        self._places = factors.perm_c.copy()
        self._lay_out(self._places[self._columns])
        return solution


def _sparse_factors(matrix: Any, *, is_ordered: bool = False) -> Any:
    """SuperLU's factors, or None where there are none."""
    from scipy.sparse.linalg import splu

    if np.isfinite(matrix.data).all():
        with suppress(RuntimeError):  # exactly singular
            # SuperLU's panels and padded supernodes only cost time on matrices this sparse.
            return splu(matrix, "NATURAL" if is_ordered else "COLAMD", relax=1, panel_size=1)
    return None


def _is_odd(permutation: Array) -> bool:
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import connected_components

    size = len(permutation)
    graph = csr_matrix((np.ones(size), permutation, np.arange(size + 1)), shape=(size, size))
    return bool((size - connected_components(graph, directed=False)[0]) % 2)
