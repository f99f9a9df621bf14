"""The shortest solutions of many sparse linear systems that have their terms in the same places.

Each is found from its normal equations. Their matrices, with rows ordered to keep the entries near
the diagonal, are laid end to end as one band, which LAPACK factors in a single call. That is
several times quicker than a general sparse factorisation, unless the band is very wide.
"""

from typing import Any

import numpy as np

from .arrays import Array
from .sparse import Pattern, merged_places
from .tolerances import TINY

#: Added to the diagonal to keep it regular in spite of dependent rows. The larger ones serve
#: where rounding outweighs the first.
_DAMPINGS = 1e-13, 1e-10, 1e-7
#: A band's cost grows with the square of its width. Beyond this, SuperLU is quicker.
_WIDEST_BAND = 120
#: A target beyond this has diverged. Left in, its overflow would spread to the other systems.
_DIVERGED = 1e100


class SparseSystems:
    """Matrices with a term at each of ``rows`` and ``columns``. Terms in one place add up.

    Every array of terms or vectors has a column for each matrix.

    >>> systems = SparseSystems(np.array([0, 0]), np.array([0, 1]), 1)  # a x + b y = c
    >>> terms, targets = np.array([[1.0, 3.0], [1.0, 4.0]]), np.array([[2.0, 25.0]])
    >>> systems.least_norm(terms, targets).round(6).T.tolist()
    [[1.0, 1.0], [3.0, 4.0]]
    """

    def __init__(self, rows: Array, columns: Array, height: int) -> None:
        self._rows, self._columns, self._height = rows, columns, height
        self._by_row = _summing(rows, height)
        self._by_column = _summing(columns, int(columns.max()) + 1)
        # Each two terms in one column give a product in the normal matrix.
        first, second = (self._by_column.T @ self._by_column).nonzero()
        self._order = _banded_order(rows[first], rows[second], height)
        rank = self._order.argsort()[rows]
        is_lower = rank[first] >= rank[second]
        self._first, self._second = first[is_lower], second[is_lower]
        self._down, self._across, entries = merged_places(
            rank[self._first], rank[self._second], height
        )
        self._by_entry = _summing(entries, len(self._down))
        self._width = int((self._down - self._across).max()) + 1
        self._pattern: Pattern | None = None

    def times(self, terms: Array, vectors: Array) -> Array:
        """Each matrix times its vector."""
        products: Array = self._by_row @ (terms * vectors[self._columns])
        return products

    def transposed_times(self, terms: Array, vectors: Array) -> Array:
        """Each matrix's transpose times its vector."""
        products: Array = self._by_column @ (terms * vectors[self._rows])
        return products

    def least_norm(self, terms: Array, targets: Array) -> Array:
        """For each matrix, the shortest vector that it takes to its target. Terms are finite."""
        scales = 1 / np.sqrt(self._by_row @ terms**2 + TINY)
        terms = terms * scales[self._rows]
        targets = (targets * scales)[self._order]
        targets[~(np.abs(targets) < _DIVERGED)] = 0.0
        normal = self._by_entry @ (terms[self._first] * terms[self._second])
        solve = self._solve_banded if self._width <= _WIDEST_BAND else self._solve_sparse
        multipliers = np.empty_like(targets)
        multipliers[self._order] = solve(normal, targets)
        return self.transposed_times(terms, multipliers)

    def _solve_banded(self, normal: Array, targets: Array) -> Array:
        """Solve the normal equations, given by their entries on and below the diagonal."""
        from scipy.linalg.lapack import dpbsv

        count = targets.shape[1]
        for damping in _DAMPINGS:
            band = np.zeros((count, self._height, self._width))
            band[:, self._across, self._down - self._across] = normal.T
            band[:, :, 0] += damping
            whole = band.reshape(-1, self._width).T
            _, solution, failed = dpbsv(whole, targets.T.ravel(), lower=1, overwrite_ab=1)
            if not failed:
                break
        return solution.reshape(count, -1).T

    def _solve_sparse(self, normal: Array, targets: Array) -> Array:
        """The same as ``_solve_banded``, one matrix at a time."""
        is_off = self._down != self._across
        if self._pattern is None:
            rows = np.concatenate([self._down, self._across[is_off]])
            columns = np.concatenate([self._across, self._down[is_off]])
            self._pattern = Pattern(rows, columns, self._height)
        entries = np.concatenate([normal + _DAMPINGS[0] * ~is_off[:, None], normal[is_off]])
        return np.array(list(map(self._pattern.solve, entries.T, targets.T))).T


def _summing(groups: Array, count: int) -> Any:
    """The matrix that adds up the rows of an array by their groups."""
    # SciPy is imported late, as that takes longer than most diagnoses.
    from scipy.sparse import csr_matrix

    starts = np.concatenate([[0], np.bincount(groups, minlength=count).cumsum()])
    members = groups.argsort(kind="stable")
    return csr_matrix((np.ones(len(groups)), members, starts), (count, len(groups)))


def _banded_order(rows: Array, columns: Array, size: int) -> Array:
    """An order that brings a symmetric matrix's entries near its diagonal (Cuthill and McKee)."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    graph = csr_matrix((np.ones(len(rows)), (rows, columns)), (size, size))
    order: Array = reverse_cuthill_mckee(graph, symmetric_mode=True)
    return order
