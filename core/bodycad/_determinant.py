"""Exact determinants of sparse matrices."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from heapq import heapify, heappop, heappush


def permutation_sign(items: Sequence[int]) -> int:
    """Return 1 if an even number of swaps sorts distinct items, else -1."""
    order = sorted(range(len(items)), key=items.__getitem__)
    sign = 1
    for start in range(len(order)):
        while (target := order[start]) != start:
            order[start], order[target] = order[target], target
            sign = -sign
    return sign


def determinant(matrix: Sequence[Mapping[int, Fraction]]) -> Fraction:
    """Return the determinant of rows that map columns to entries, and use no more columns than
    there are rows. The emptiest column is eliminated first, which keeps the rows sparse.
    """
    rows = [{column: entry for column, entry in row.items() if entry} for row in matrix]
    rows_in: dict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for column in row:
            rows_in[column].add(index)
    if len(rows_in) < len(rows):
        return Fraction(0)
    heap = [(len(indices), column) for column, indices in rows_in.items()]
    heapify(heap)
    pivot_columns = [0] * len(rows)
    product = Fraction(1)
    while heap:
        count, column = heappop(heap)
        if column not in rows_in or count != len(rows_in[column]):
            continue
        if not count:
            return Fraction(0)
        indices = rows_in.pop(column)
        chosen = min(indices, key=lambda index: len(rows[index]))
        pivot_columns[chosen] = column
        pivot = rows[chosen].pop(column)
        product *= pivot
        for index in indices - {chosen}:
            row = rows[index]
            ratio = row.pop(column) / pivot
            for other, entry in rows[chosen].items():
                row[other] = row.get(other, 0) - ratio * entry
                rows_in[other].add(index)
                if not row[other]:
                    del row[other]
                    rows_in[other].discard(index)
        for other in rows[chosen]:
            rows_in[other].discard(chosen)
            heappush(heap, (len(rows_in[other]), other))
    return permutation_sign(pivot_columns) * product
