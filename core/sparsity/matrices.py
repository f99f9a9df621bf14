"""Natural realisations: matrices whose row matroid is a sparsity matroid."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import gcd
from random import Random

from ..basics import GraphLike, PerEdge, Vertex, integer, read_graph
from ._parameters import read_graded_count

_RANDOM_BITS = 48


@dataclass(frozen=True)
class NaturalRealisation:
    """An integer matrix with a row for each edge and k columns for each vertex."""

    rows: tuple[tuple[int, ...], ...]
    vertices: tuple[Vertex, ...]
    """Vertex i owns the columns from ki up to ki + k."""


def natural_realisation(
    graph: GraphLike,
    k: int,
    l: int | Iterable[int],
    *,
    grades: PerEdge[int] | None = None,
    vertices: Iterable[Vertex] = (),
    seed: int = 0,
) -> NaturalRealisation:
    """Return a matrix whose rows are independent just where the edges are (k, l)-sparse.

    A row is zero outside the columns of its edge's ends. A sequence ``l`` and ``grades`` mean the
    same as in ``graded_game``. Each row is random but orthogonal to l shared random vectors, so
    dependent edges always give dependent rows. The converse fails only if 48-bit random numbers hit
    the root of a polynomial.

    >>> [entry != 0 for entry in natural_realisation([(0, 1), (1, 2)], 1, 1).rows[0]]
    [True, True, False]

    The matrix is dense, so it takes O(kmn) memory. Theran, Theorems 4.1, 4.4 and 4.5.
    """
    numbered = read_graph(graph, vertices)
    k, ls, graded = read_graded_count(numbered, k, l if isinstance(l, Iterable) else [l], grades)
    random = Random(integer("seed", seed))
    width = k * len(numbered.vertices)
    motions = _random_matrix(random, ls[-1], width)
    rows = []
    for ends, grade in zip(numbered.ends, graded, strict=True):
        columns = [k * end + offset for end in ends for offset in range(k)]
        normals = [[motion[column] for column in columns] for motion in motions[: ls[grade]]]
        row = [0] * width
        entries = _orthogonal_combination(
            _random_matrix(random, len(normals) + 1, len(columns)), normals
        )
        for column, entry in zip(columns, entries, strict=True):
            row[column] = entry
        rows.append(tuple(row))
    return NaturalRealisation(tuple(rows), numbered.vertices)


def _random_matrix(random: Random, height: int, width: int) -> list[list[int]]:
    half = 1 << (_RANDOM_BITS - 1)
    return [[random.randrange(-half, half) for _ in range(width)] for _ in range(height)]


def _orthogonal_combination(vectors: list[list[int]], normals: list[list[int]]) -> list[int]:
    """Combine the vectors into one that is orthogonal to the normals, which must be fewer."""
    for normal in normals:
        products = [sum(a * b for a, b in zip(each, normal, strict=True)) for each in vectors]
        if not any(products):
            continue
        index = next(index for index, product in enumerate(products) if product)
        pivot, scale = vectors.pop(index), products.pop(index)
        vectors = [
            _primitive([scale * a - product * b for a, b in zip(each, pivot, strict=True)])
            for each, product in zip(vectors, products, strict=True)
        ]
    return vectors[0]


def _primitive(vector: list[int]) -> list[int]:
    divisor = gcd(*vector) or 1
    return [entry // divisor for entry in vector]
