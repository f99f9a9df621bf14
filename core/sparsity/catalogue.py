"""Named examples, each with the count that it illustrates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType


@dataclass(frozen=True)
class Example:
    """A graph or hypergraph on the vertices 0, 1, ..., and what is notable about it."""

    edges: tuple[tuple[int, ...], ...]
    k: int
    l: int
    description: str


def _example(edges: str, k: int, l: int, description: str) -> Example:
    return Example(tuple(tuple(map(int, edge)) for edge in edges.split()), k, l, description)


CATALOGUE: Mapping[str, Example] = MappingProxyType(
    {
        "triangle": _example("01 12 20", 2, 3, "The smallest rigid cycle."),
        "four-bar": _example("01 12 23 30", 2, 3, "A linkage with one inner motion."),
        "diamond": _example("01 12 23 30 02", 2, 3, "The four-bar with one diagonal: tight."),
        "complete-4": _example("01 02 03 12 13 23", 2, 3, "The smallest simple circuit."),
        "wheel-5": _example("01 02 03 04 12 23 34 41", 2, 3, "A circuit, like every wheel."),
        "bowtie": _example("01 12 20 23 34 42", 2, 3, "Two components that share a hinge."),
        "prism": _example(
            "01 12 20 34 45 53 03 14 25", 2, 3, "Tight, with no vertex of degree 2 to start from."
        ),
        "bipartite-3-3": _example(
            "03 04 05 13 14 15 23 24 25", 2, 3, "Tight, although it has no triangle."
        ),
        "moser-spindle": _example(
            "01 02 12 13 23 04 05 45 46 56 36", 2, 3, "Tight: two diamonds and a bar."
        ),
        "braced-and-loose": _example(
            "01 02 03 12 13 23 24 45 53", 2, 3, "Has 2n - 3 edges, yet is not sparse or spanning."
        ),
        "three-bodies": _example(
            "01 01 12 12 20 20", 3, 3, "Three bodies in the plane, held by six bars: tight."
        ),
        "complete-5": _example(
            "01 02 03 04 12 13 14 23 24 34", 3, 5, "The smallest (3,5)-tight graph beyond an edge."
        ),
        "hypertree": _example("012 123 023", 1, 1, "Tight, so it shrinks to a spanning tree."),
        "fano": _example(
            "012 034 056 135 146 236 245", 1, 0, "The Fano plane: each line can pick its own point."
        ),
        "trammel": _example("01 00 11", 2, 0, "A bar whose ends slide on lines: one motion."),
        "pinned-triangle": _example(
            "01 12 20 00 11 22", 2, 0, "A triangle that three sliders pin minimally."
        ),
    }
)
