"""Named graphs from Farre et al. Each unpacks into the arguments of `ab_pebble_game`."""

from __future__ import annotations

from typing import NamedTuple

__all__ = [
    "CadGraph",
    "case_study",
    "contextual_pair",
    "crossed_square",
    "square_and_triangle",
    "two_bodies",
]


class CadGraph(NamedTuple):
    """A graph's named edges, its counts a and b, and the names of its red edges."""

    edges: dict[str, tuple[str, str]]
    a: int
    b: int
    red: frozenset[str]


def _graph(a: int, b: int, red: str, /, **edges: str) -> CadGraph:
    return CadGraph(
        {name: (ends[0], ends[1]) for name, ends in edges.items()}, a, b, frozenset(red)
    )


def two_bodies() -> CadGraph:
    """Example 3.2: a [2,2]-graph whose one bracket [abcd] has two factors."""
    return _graph(2, 2, "ab", a="AB", b="AB", c="AB", d="AB")


def square_and_triangle() -> CadGraph:
    """Figures 4 to 6: two bodies in the plane, held by one angular and two blind constraints."""
    return _graph(1, 2, "y", x="AB", y="AB", z="AB")


def contextual_pair() -> CadGraph:
    """Figure 1(b): B and C are each parallel to A, so two bars make them rigid, while A slides."""
    return _graph(1, 2, "bc", b="AB", c="AC", e="BC", f="BC")


def case_study() -> CadGraph:
    """Section 6: B and C each share a line with A, and two bars join them."""
    return _graph(1, 2, "bc", a="AC", b="AC", c="AB", d="AB", e="BC", f="BC")


def crossed_square() -> CadGraph:
    """A [1,1]-graph with the factors of Figure 12: two red diagonals, and an improper square."""
    return _graph(1, 1, "ef", a="AB", b="BC", c="CD", d="DA", e="AC", f="BD")
