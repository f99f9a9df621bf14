"""Slider-pinning rigidity of generic bar-joint frameworks in the plane."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ._counts import Counts
from ._graph import Graph, GraphLike, Vertex, read_graph
from .engine import Ends

# Bars alone leave three motions. With sliders on one axis they leave the shift along the other.
_ALL, _BARS, _BARS_AND_X, _BARS_AND_Y = range(4)
_LS = (0, 3, 1, 1)
_BAR_OBEYS = (_BARS, _BARS_AND_X, _BARS_AND_Y, _ALL)
_SLIDER_OBEYS = {"x": (_BARS_AND_X, _ALL), "y": (_BARS_AND_Y, _ALL)}


class Slider(NamedTuple):
    """An axis-parallel slider. One that fixes "x" keeps its vertex on a vertical line."""

    vertex: Vertex
    fixes: Literal["x", "y"]


@dataclass(frozen=True, eq=False)
class Pinning:
    """How far bars and sliders hold a framework. Positions count the edges, then the sliders."""

    freedom: int
    """The degrees of freedom that are left, including those of the whole."""
    is_rigid: bool
    """Whether the bars alone make one rigid body."""
    rejected: tuple[int, ...]
    """The bars and sliders that earlier ones imply."""
    _graph: Graph = field(repr=False)
    _counts: Counts = field(repr=False)

    @property
    def is_pinned(self) -> bool:
        """Whether nothing can move."""
        return self.freedom == 0

    @property
    def is_minimally_pinned(self) -> bool:
        """Whether nothing can move, and every bar and slider is needed for that."""
        return self.is_pinned and not self.rejected

    def pinned_vertices(self) -> frozenset[Vertex]:
        """Return the vertices that cannot move."""
        return self._graph.labels(set().union(*self._counts.games[_ALL].components()))

    def circuit(self, position: int) -> tuple[int, ...]:
        """Return the minimal dependent set of a rejected bar or slider."""
        return self._counts.circuit(position)

    def fewest_sliders(
        self, candidates: Iterable[tuple[Vertex, str]] | None = None
    ) -> tuple[Slider, ...] | None:
        """Return ``freedom`` further sliders that pin the framework.

        They are the earliest possible among the candidates, by default both sliders at each vertex.
        The result is None if the candidates are not enough.
        """
        if candidates is None:
            candidates = [(vertex, axis) for vertex in self._graph.vertices for axis in "xy"]
        sliders = _read_sliders(candidates)
        counts = self._counts.of_basis()
        chosen: list[Slider] = []
        for slider, ends in zip(sliders, _ends(self._graph, sliders), strict=True):
            if len(chosen) == self.freedom:
                break
            key = len(counts.basis) + len(chosen)
            if counts.try_insert(key, ends, _SLIDER_OBEYS[slider.fixes]):
                chosen.append(slider)
        return tuple(chosen) if len(chosen) == self.freedom else None


def slider_pinning(
    graph: GraphLike, sliders: Iterable[tuple[Vertex, str]] = (), *, vertices: Iterable[Vertex] = ()
) -> Pinning:
    """Say whether bars and sliders pin a framework whose joints are in generic position.

    An edge is a bar, and a loop is a slider in a generic direction. ``sliders`` adds axis-parallel
    ones, as pairs of a vertex and the coordinate that is fixed.

    >>> triangle = slider_pinning([(0, 1), (1, 2), (2, 0)], [(0, "x"), (1, "x")])
    >>> triangle.is_rigid, triangle.is_pinned, triangle.fewest_sliders()
    (True, False, (Slider(vertex=0, fixes='y'),))

    It costs five pebble games. Theran, Theorems 5.2 and 5.5.
    """
    numbered = read_graph(graph, vertices)
    numbered.refuse_hyperedges()
    given = _read_sliders(sliders)
    n = len(numbered.vertices)
    obeys: list[Sequence[int]] = [
        _BAR_OBEYS if len(ends) == 2 else (_ALL,) for ends in numbered.ends
    ]
    obeys += [_SLIDER_OBEYS[slider.fixes] for slider in given]
    counts = Counts(n, 2, _LS, [*numbered.ends, *_ends(numbered, given)], obeys)
    # Sliders may have displaced bars from that basis, so the bars get a game of their own.
    bars = [ends for ends in numbered.ends if len(ends) == 2]
    is_rigid = len(Counts(n, 2, [3], bars, [(0,)] * len(bars)).basis) >= 2 * n - 3
    return Pinning(2 * n - len(counts.basis), is_rigid, counts.rejected, numbered, counts)


def _read_sliders(sliders: Iterable[tuple[Vertex, str]]) -> list[Slider]:
    read = []
    for slider in sliders:
        match slider:
            case (vertex, "x" | "y" as axis):
                read.append(Slider(vertex, "x" if axis == "x" else "y"))
            case _:
                raise ValueError(f'a slider is (vertex, "x") or (vertex, "y"), not {slider!r}')
    return read


def _ends(graph: Graph, sliders: list[Slider]) -> list[Ends]:
    numbers = graph.numbers_of(slider.vertex for slider in sliders)
    return [(number,) for number in numbers]
