"""A configuration: named points and lines and their incidences, without positions."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import Any

from ..basics import GraphLike, integer, is_networkx, read_edges
from .determining import DeterminingSet, find_determining_set
from .peeling import Link


@dataclass(frozen=True)
class Line:
    """A line's name in a configuration that was given one name for both a point and a line."""

    name: Hashable


class Configuration:
    """An immutable set of (point, line) incidences. Names are any hashable values but None.

    ``points`` and ``lines`` add objects that may have no incidence. Where points and lines share a
    name, as when both are numbered from 0, every line ``name`` is known as ``Line(name)``.
    In a networkx graph, all vertices outside ``lines`` are points.
    """

    def __init__(
        self,
        pairs: GraphLike = (),
        *,
        points: Iterable[Hashable] = (),
        lines: Iterable[Hashable] = (),
    ) -> None:
        lines = dict.fromkeys(lines)
        given, nodes = _read_pairs(pairs, lines)
        incidences = list(dict.fromkeys(given))
        point_names = dict.fromkeys([*points, *nodes, *(point for point, _ in incidences)])
        line_names = dict.fromkeys([*lines, *(line for _, line in incidences)])
        if None in point_names or None in line_names:
            raise ValueError("None cannot name a point or a line")
        if point_names.keys() & line_names.keys():
            line_names = dict.fromkeys(map(Line, line_names))
            incidences = [(point, Line(line)) for point, line in incidences]
        graph: dict[Hashable, list[Hashable]] = {item: [] for item in point_names | line_names}
        for point, line in incidences:
            graph[point].append(line)
            graph[line].append(point)
        self.points: tuple[Hashable, ...] = tuple(point_names)
        self.lines: tuple[Hashable, ...] = tuple(line_names)
        self.incidences: tuple[tuple[Hashable, Hashable], ...] = tuple(incidences)
        #: The incidence graph: the lines through each point, and the points on each line.
        self.neighbours: Mapping[Hashable, tuple[Hashable, ...]] = MappingProxyType(
            {item: tuple(others) for item, others in graph.items()}
        )
        self._points = frozenset(point_names)

    def __repr__(self) -> str:
        sizes = len(self.points), len(self.lines), len(self.incidences)
        return "<Configuration of {} points, {} lines and {} incidences>".format(*sizes)

    def __reduce__(self) -> tuple[object, ...]:
        # The read-only view of the neighbours can be neither pickled nor copied.
        return partial(Configuration, points=self.points, lines=self.lines), (self.incidences,)

    @property
    def dimension(self) -> float:
        """n - E/2 for n objects and E incidences, which every determining set shares."""
        return len(self.neighbours) - len(self.incidences) / 2

    def is_point(self, item: Hashable) -> bool:
        """True for a point and False for a line. Any other name is a ValueError."""
        return known(self, [item])[0] in self._points

    def with_incidence(self, point: Hashable, line: Hashable) -> "Configuration":
        """A copy in which the point also lies on the line."""
        pairs = [*self.incidences, point_and_line(self, point, line)]
        return Configuration(pairs, points=self.points, lines=self.lines)

    def without_incidence(self, point: Hashable, line: Hashable) -> "Configuration":
        """A copy in which the point need not lie on the line."""
        point, line = point_and_line(self, point, line)
        if (point, line) not in self.incidences:
            raise ValueError(f"({point!r}, {line!r}) is no incidence of the configuration")
        pairs = [pair for pair in self.incidences if pair != (point, line)]
        return Configuration(pairs, points=self.points, lines=self.lines)

    def determining_set(
        self,
        moving: Hashable = None,
        held: Iterable[Hashable] = (),
        *,
        augmented: bool = True,
        limit: int = 100_000,
    ) -> DeterminingSet | None:
        """An augmented determining set in which ``moving`` and all ``held`` objects are free.

        None is a proof that there is none. Incidences between held objects are taken as given.
        A set without constrained objects is preferred, and ``augmented=False`` insists on one.
        Only that request can raise GaveUp, after about ``limit`` visits to an object.
        """
        given, limit = known(self, held), integer("limit", limit, 0)
        if moving is not None:
            if known(self, [moving])[0] in given:
                raise ValueError(f"{moving!r} cannot both move and be held")
            if not set(given).isdisjoint(self.neighbours[moving]):
                return None
            given.insert(0, moving)
        return find_determining_set(self.neighbours, given, augmented, limit)


def known(configuration: Configuration, items: Iterable[Hashable]) -> list[Hashable]:
    """The items as a list, each checked to be an object of the configuration."""
    listed = list(items)
    for item in listed:
        if item not in configuration.neighbours:
            raise ValueError(f"the configuration has no point or line {item!r}")
    return listed


def point_and_line(configuration: Configuration, point: Hashable, line: Hashable) -> Link:
    """A point and a line of the configuration. Here a line's own name serves for its ``Line``."""
    if Line(line) in configuration.neighbours:
        line = Line(line)
    if not configuration.is_point(point) or configuration.is_point(line):
        raise ValueError(f"expected a point and then a line, but got {point!r} and {line!r}")
    return point, line


def _read_pairs(graph: Any, lines: Collection[Hashable]) -> tuple[list[Link], list[Hashable]]:
    """The incidences, and the points that a networkx graph lists beside them."""
    _, edges = read_edges(graph)
    for edge in edges:
        if len(edge) != 2:
            raise ValueError(f"an incidence is a (point, line) pair, but got {edge!r}")
    if not is_networkx(graph):
        return [(point, line) for point, line in edges], []
    # The ends of its edges come in any order.
    for u, v in edges:
        if (u in lines) == (v in lines):
            raise ValueError(f"in a networkx graph, lines= must name one end of {(u, v)!r}")
    pairs = [(v, u) if u in lines else (u, v) for u, v in edges]
    return pairs, [vertex for vertex in graph.nodes if vertex not in lines]
