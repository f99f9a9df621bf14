"""Reads the vectors on a frame's edges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..basics import EdgeName, Number, exact_entries

#: Anything that an edge's name indexes.
Vectors = Mapping[EdgeName, Sequence[Number]] | Sequence[Sequence[Number]]


def exact_vector(vectors: Vectors, edge: EdgeName, a: int, b: int, is_red: bool) -> list[Fraction]:
    """Return an edge's vector as fractions, after checking that it suits the edge."""
    try:
        given = vectors[edge]
    except (LookupError, TypeError):
        raise ValueError(f"edge {edge!r} has no vector") from None
    vector = exact_entries(f"the vector of edge {edge!r}", given, a + b)
    if is_red and any(vector[a:]):
        raise ValueError(f"edge {edge!r} is red, so its last {b} entries must be 0")
    return vector
