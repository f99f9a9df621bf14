"""Named examples for the library. docs/library says what each one shows.

A graph unpacks into the arguments of its game, as in ``pebble_game(*GRAPHS["prism"])``.
"""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from .incidence import Configuration

__all__ = ["CAD_GRAPHS", "CONFIGURATIONS", "GRAPHS", "POINT_LINE_GRAPHS"]


class CountedGraph(NamedTuple):
    """A graph or hypergraph on the vertices 0, 1, ..., with the count that it illustrates."""

    edges: tuple[tuple[int, ...], ...]
    k: int
    l: int


class PointLineGraph(NamedTuple):
    """The edges of a point-line graph, and those of its vertices that are lines."""

    edges: tuple[tuple[str, ...], ...]
    lines: tuple[str, ...]


class CadGraph(NamedTuple):
    """A graph's named edges, its counts a and b, and the names of its red edges."""

    edges: Mapping[str, tuple[str, ...]]
    a: int
    b: int
    red: tuple[str, ...]


def _counted(k: int, l: int, edges: str) -> CountedGraph:
    return CountedGraph(tuple(tuple(map(int, edge)) for edge in edges.split()), k, l)


def _point_line(edges: str) -> PointLineGraph:
    """As in Jackson and Owen, the points are u1, u2, ... and the lines v1, v2, ..."""
    pairs = tuple((edge[:2], edge[2:]) for edge in edges.split())
    return PointLineGraph(pairs, tuple(sorted({v for pair in pairs for v in pair if v[0] == "v"})))


def _cad(a: int, b: int, red: str, /, **edges: str) -> CadGraph:
    ends = {name: tuple(bodies) for name, bodies in edges.items()}
    return CadGraph(MappingProxyType(ends), a, b, tuple(red))


def _configuration(lines: str) -> Configuration:
    """A line is named by its points, in lower case."""
    return Configuration((point, line.lower()) for line in lines.split() for point in line)


GRAPHS: Mapping[str, CountedGraph] = MappingProxyType(
    {
        "triangle": _counted(2, 3, "01 12 20"),
        "four-bar": _counted(2, 3, "01 12 23 30"),
        "diamond": _counted(2, 3, "01 12 23 30 02"),
        "complete-4": _counted(2, 3, "01 02 03 12 13 23"),
        "wheel-5": _counted(2, 3, "01 02 03 04 12 23 34 41"),
        "bowtie": _counted(2, 3, "01 12 20 23 34 42"),
        "prism": _counted(2, 3, "01 12 20 34 45 53 03 14 25"),
        "bipartite-3-3": _counted(2, 3, "03 04 05 13 14 15 23 24 25"),
        "moser-spindle": _counted(2, 3, "01 02 12 13 23 04 05 45 46 56 36"),
        "braced-and-loose": _counted(2, 3, "01 02 03 12 13 23 24 45 53"),
        "three-bodies": _counted(3, 3, "01 01 12 12 20 20"),
        "complete-5": _counted(3, 5, "01 02 03 04 12 13 14 23 24 34"),
        "hypertree": _counted(1, 1, "012 123 023"),
        "fano": _counted(1, 0, "012 034 056 135 146 236 245"),
        "trammel": _counted(2, 0, "01 00 11"),
        "pinned-triangle": _counted(2, 0, "01 12 20 00 11 22"),
    }
)

POINT_LINE_GRAPHS: Mapping[str, PointLineGraph] = MappingProxyType(
    {
        "three-sliders": _point_line(
            "u1u2 u1v1 u1v2 u2v1 u2v2  u3u4 u3v2 u3v3 u4v2 u4v3  u5u6 u5v3 u5v1 u6v3 u6v1"
        ),
        "bipartite-3-3": _point_line("u1v1 u1v2 u1v3 u2v1 u2v2 u2v3 u3v1 u3v2 u3v3"),
        "angle-triangle": _point_line("v1v2 v2v3 v3v1"),
    }
)

CAD_GRAPHS: Mapping[str, CadGraph] = MappingProxyType(
    {
        "contextual-pair": _cad(1, 2, "bc", b="AB", c="AC", e="BC", f="BC"),
        "square-and-triangle": _cad(1, 2, "y", x="AB", y="AB", z="AB"),
        "two-bodies": _cad(2, 2, "ab", a="AB", b="AB", c="AB", d="AB"),
        "crossed-square": _cad(1, 1, "ef", a="AB", b="BC", c="CD", d="DA", e="AC", f="BD"),
        "case-study": _cad(1, 2, "bc", a="AC", b="AC", c="AB", d="AB", e="BC", f="BC"),
    }
)

CONFIGURATIONS: Mapping[str, Configuration] = MappingProxyType(
    {
        "harmonic": _configuration("ABCD APQ BPR ASR BSQ PSD QRC"),
        "perspective-triangles": _configuration("PAD PBE PCF ABQ DEQ BCR EFR ACS DFS"),
        "desargues": _configuration("PAD PBE PCF ABQ DEQ BCR EFR ACS DFS QRS"),
        "pappus": _configuration("ABC DEF AEX BDX AFY CDY BFZ CEZ XYZ"),
        "non-pappus": _configuration("ACG ADH AEF BCH BDE BFG CEI DFI GHI"),
        "fano": _configuration("ABD BCE CDF DEG EFA FGB GAC"),
        "moebius-kantor": _configuration("ABD BCE CDF DEG EFH FGA GHB HAC"),
    }
)
