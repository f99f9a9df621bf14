"""A configuration: named points and lines and their incidences, without positions."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from types import MappingProxyType

from .determining import DeterminingSet, find_determining_set


@dataclass(frozen=True)
class Line:
    """A line's name in a configuration that was given one name for both a point and a line."""

    name: Hashable


class Configuration:
    """An immutable set of (point, line) incidences. Names are any hashable values but None.

    ``points`` and ``lines`` add objects that may have no incidence. Where points and lines share a
    name, as when both are numbered from 0, every line ``name`` is known as ``Line(name)``.
    """

    def __init__(
        self,
        pairs: Iterable[tuple[Hashable, Hashable]] = (),
        *,
        points: Iterable[Hashable] = (),
        lines: Iterable[Hashable] = (),
    ) -> None:
        incidences = list(dict.fromkeys(map(_as_pair, pairs)))
        point_names = dict.fromkeys([*points, *(point for point, _ in incidences)])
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

    @property
    def dimension(self) -> float:
        """n - E/2 for n objects and E incidences, which every determining set shares."""
        return len(self.neighbours) - len(self.incidences) / 2

    def is_point(self, item: Hashable) -> bool:
        """True for a point and False for a line. Any other name is a ValueError."""
        return known(self, [item])[0] in self._points

    def with_incidence(self, point: Hashable, line: Hashable) -> "Configuration":
        if not self.is_point(point) or self.is_point(line):
            raise ValueError(f"expected a point and then a line, but got {point!r} and {line!r}")
        pairs = [*self.incidences, (point, line)]
        return Configuration(pairs, points=self.points, lines=self.lines)

    def without_incidence(self, point: Hashable, line: Hashable) -> "Configuration":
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
        given = known(self, held)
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


def _as_pair(pair: tuple[Hashable, Hashable]) -> tuple[Hashable, Hashable]:
    try:
        point, line = pair
    except (TypeError, ValueError):
        raise ValueError(f"an incidence is a (point, line) pair, but got {pair!r}") from None
    return point, line
