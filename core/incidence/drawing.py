"""A configuration with positions, and the operations M1 to M7 that build one."""

from collections.abc import Hashable, Iterable, Mapping
from types import MappingProxyType

from ..basics import expect
from .configuration import Configuration, known, point_and_line
from .forcing import force_incidence, misfit
from .homogeneous import SAME, Positions, Triple, checked, cross, onto, separation


class Drawing:
    """An immutable configuration with homogeneous coordinates. ``Drawing()`` is empty.

    A point is (x, y) or (x, y, w), with w = 0 at infinity. The line (a, b, c) is ax + by + c = 0.
    Tolerances suit coordinates of about the size 1.
    """

    def __init__(
        self,
        configuration: Configuration | None = None,
        positions: Mapping[Hashable, Iterable[float]] | None = None,
    ) -> None:
        self.configuration = Configuration() if configuration is None else configuration
        expect(Configuration, self.configuration)
        given = positions or {}
        for item in self.configuration.neighbours:
            if item not in given:
                raise ValueError(f"{item!r} has no position")
        #: A triple of length 1 for each object.
        self.positions: Positions = MappingProxyType(
            {item: checked(at, self.configuration.is_point(item)) for item, at in given.items()}
        )
        for point, line in self.configuration.incidences:
            if misfit(self.positions, [(point, line)]) > SAME:
                raise ValueError(f"{point!r} does not lie on {line!r}")

    def __repr__(self) -> str:
        return f"<Drawing of {self.configuration!r}>"

    def __reduce__(self) -> tuple[object, ...]:
        return Drawing, (self.configuration, dict(self.positions))

    def cartesian(self, point: Hashable) -> tuple[float, float] | None:
        """Where a point is, or None if it lies at infinity."""
        x, y, w = self._position(point, is_point=True)
        return (x / w, y / w) if abs(w) > SAME else None

    def place_point(self, name: Hashable, at: Iterable[float], on: Hashable = None) -> "Drawing":
        """Add a free point (M1), or the point of the line ``on`` that is nearest ``at`` (M5)."""
        return self._placed(name, True, at, on)

    def place_line(
        self, name: Hashable, at: Iterable[float], through: Hashable = None
    ) -> "Drawing":
        """Add a free line (M2), or the parallel to ``at`` that runs ``through`` a point (M6)."""
        return self._placed(name, False, at, through)

    def meet(self, name: Hashable, first: Hashable, second: Hashable) -> "Drawing":
        """Add the point in which two lines meet (M3)."""
        return self._determined(name, True, first, second)

    def join(self, name: Hashable, first: Hashable, second: Hashable) -> "Drawing":
        """Add the line through two points (M4)."""
        return self._determined(name, False, first, second)

    def force(self, point: Hashable, line: Hashable, held: Iterable[Hashable] = ()) -> "Drawing":
        """Move objects until the point lies on the line, and add that incidence (M7).

        Raises Immovable, Collapse or GaveUp where that fails.
        """
        point, line = point_and_line(self.configuration, point, line)
        still = known(self.configuration, held)
        positions = force_incidence(self.configuration, self.positions, point, line, still)
        return Drawing(self.configuration.with_incidence(point, line), positions)

    def _position(self, item: Hashable, is_point: bool) -> Triple:
        if self.configuration.is_point(item) != is_point:
            raise ValueError(f"{item!r} is not a {'point' if is_point else 'line'}")
        return self.positions[item]

    def _placed(
        self, name: Hashable, is_point: bool, at: Iterable[float], carrier: Hashable
    ) -> "Drawing":
        position = checked(at, is_point)
        if carrier is None:
            return self._with(name, is_point, position)
        position = onto(position, self._position(carrier, not is_point), is_point)
        return self._with(name, is_point, position, carrier)

    def _determined(
        self, name: Hashable, is_point: bool, first: Hashable, second: Hashable
    ) -> "Drawing":
        a, b = self._position(first, not is_point), self._position(second, not is_point)
        if separation(a, b) <= SAME:
            raise ValueError(f"{first!r} and {second!r} coincide, so they do not settle {name!r}")
        return self._with(name, is_point, cross(a, b), first, second)

    def _with(self, name: Hashable, is_point: bool, at: Triple, *on: Hashable) -> "Drawing":
        if name in self.positions:
            raise ValueError(f"the drawing already has a point or line {name!r}")
        old = self.configuration
        configuration = Configuration(
            [*old.incidences, *((name, other) if is_point else (other, name) for other in on)],
            points=[*old.points, name] if is_point else old.points,
            lines=old.lines if is_point else [*old.lines, name],
        )
        return Drawing(configuration, {**self.positions, name: at})
