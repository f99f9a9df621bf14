"""The edits that are tried. A *push* moves one dimension or external element, to several stops."""

import math
from bisect import bisect_left
from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...numerics.tolerances import STILL
from ...sketch.geometry import Circle, Line
from ...sketch.kinds import record
from ...sketch.model import FIRST_EXTERNAL, Constraint
from ...sketch.system import SketchAnalysis
from .solver_equations import SolverEquations

#: The lowest and highest value to try for each dimension, in millimetres or radians.
Intervals = Mapping[int, tuple[float, float]]
#: Changes, as multiples of the value.
_AWAY_FROM_ZERO = 0.25, 0.5, 1.0, 1.5, 2.0, 4.0, 9.0
_TOWARDS_ZERO = 0.25, 0.45, 0.6, 0.75, 0.9, 1.5, 2.0, 4.0, 9.0
#: Further changes, as multiples of the sketch's size, or of a radian.
_OF_THE_SIZE = 0.03, 0.1, 0.25, 0.5, 1.0, 3.0
#: Changes of an external radius, as multiples of it.
_SMALLER_RADII, _LARGER_RADII = (0.25, 0.6, 0.9), (0.5, 1.5, 4.0)
#: The last stop before the end of a range, as a share of the way there.
_SHORT_OF_THE_END = 0.97


class Push(NamedTuple):
    """One way to edit the sketch."""

    #: The dimension; 0 for an external element.
    number: int
    #: How the solver's constants change with each millimetre or radian of the edit.
    direction: dict[int, float]
    #: 1 or -1: whether the dimension, or the place along ``heading``, rises.
    sense: int
    #: The sizes of the edits to try, rising.
    stops: list[float]
    #: A designer may well make an edit up to this large.
    modest: float
    geo: int = 0
    #: The way in which the external element moves; 0 where its radius changes.
    heading: complex = 0j

    @property
    def key(self) -> Hashable:
        """What it edits and which way, to know it again in a sketch with other constraints."""
        return self.number, self.geo, self.sense, self.heading

    def modest_part(self) -> "Push":
        """The same push, with the stops up to the first that is not below the modest size."""
        return self._replace(stops=self.stops[: bisect_left(self.stops, self.modest) + 1])


def pushes(
    analysis: SketchAnalysis, equations: SolverEquations, intervals: Intervals
) -> Iterator[Push]:
    """A push up and one down for each dimension in ``intervals`` and each external element."""
    system = analysis.system
    for number, (low, high) in intervals.items():
        if (row := equations.row_of.get(number)) is None:
            continue
        dimension = system.sketch.constraints[number - 1]
        for sense, room in ((-1, dimension.value - low), (1, high - dimension.value)):
            direction = {equations.first_value + row: sense * equations.rows[row].gain}
            stops, modest = stops_of(dimension, sense, room, system.size)
            if stops:
                yield Push(number, direction, sense, stops, modest)
    yield from _of_external_geometry(analysis)


def stops_of(
    dimension: Constraint, sense: int, room: float, size: float
) -> tuple[list[float], float]:
    """The changes of a dimension to try within ``room``, and the largest that is modest."""
    facts, value = record(dimension), abs(dimension.value)
    if facts.is_angle:
        # The solver takes the shorter way round.
        size, room = 1.0, min(room, math.pi)
    shares = _AWAY_FROM_ZERO if sense * dimension.value > 0 else _TOWARDS_ZERO
    stops = [share * value for share in shares if value > STILL * size]
    stops += [share * size for share in _OF_THE_SIZE if share * size > 2 * max(stops, default=0)]
    last = _SHORT_OF_THE_END * room
    if last < stops[-1]:
        stops = [*(stop for stop in stops if stop < last), last]
    modest = max(2 * value, size / 2) if facts.is_signed else 2 * value
    return (stops if last > STILL * size else []), modest


def _of_external_geometry(analysis: SketchAnalysis) -> Iterator[Push]:
    """The pushes of external elements: a line across itself, and anything else along the axes.

    All external points that are in line with it go along, as they do when a face moves.
    """
    system, position = analysis.system, analysis.position
    variables = system.variables
    used = sorted((geo for geo in variables.shapes if geo <= FIRST_EXTERNAL), reverse=True)
    points = np.array(
        [slot for slot in variables.points if (ref := variables.refs[slot]) and ref.geo in used],
        dtype=int,
    )
    places = position[points] + 1j * position[points + 1]
    size = max(system.size, float(np.abs(places - places[:1]).max(initial=0.0)))
    stops = [share * size for share in _OF_THE_SIZE]
    seen = set()
    for geo in used:
        element, shape = system.sketch.element(geo), variables.shapes[geo]
        anchor = complex(*position[list(shape[:2])])
        headings = [1 + 0j, 1j]
        if isinstance(element, Line):
            along = complex(*element.end) - anchor
            headings = [1j * along / abs(along)] if along else []
        for heading in headings:
            if (round(heading.real, 9), heading.imag) < (0, 0):
                heading = -heading
            is_moved = np.abs(((places - anchor) / heading).real) < STILL * size
            moved = {
                *points[is_moved].tolist(),
                *set(variables.slots_of(geo)) & set(points.tolist()),
            }
            key = frozenset(moved), round(heading.real, 6), round(heading.imag, 6)
            if key not in seen:
                seen.add(key)
                for sense in (-1, 1):
                    direction = dict.fromkeys(moved, sense * heading.real)
                    direction |= {slot + 1: sense * heading.imag for slot in moved}
                    yield Push(0, direction, sense, stops, size / 2, geo, heading)
        if isinstance(element, Circle):
            yield from _of_radius(analysis, geo, element.radius)


def _of_radius(analysis: SketchAnalysis, geo: int, radius: float) -> Iterator[Push]:
    """The pushes that shrink and grow an external circle or arc."""
    x, y, own, *ends = analysis.system.variables.slots_of(geo)
    position = analysis.position
    outward = {own: 1.0}
    for slot, centre in zip(ends, (x, y, x, y), strict=False):
        outward[slot] = (position[slot] - position[centre]) / radius
    for sense, shares in ((-1, _SMALLER_RADII), (1, _LARGER_RADII)):
        direction = {slot: sense * rate for slot, rate in outward.items()}
        yield Push(0, direction, sense, [share * radius for share in shares], 2 * radius, geo)
