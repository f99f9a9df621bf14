"""Which sums of quantities a designer has a name for."""

import math
from typing import Literal, NamedTuple

from ...numerics.arrays import Row
from ...numerics.tolerances import NEW_ROW
from ...sketch.variables import SIZE
from .quantities import Quantities, forwards


class Named(NamedTuple):
    """A multiple of one thing that can be measured in a sketch."""

    kind: Literal["coordinate", "span", "midway", "length", "radius", "direction"]
    factor: float
    #: Merged points, or the slot of a radius.
    slots: tuple[int, ...]
    #: The way in which points are measured.
    axis: complex = 1


def measures_in(quantities: Quantities, form: Row) -> list[Named]:
    """The few measures that a form consists of, or nothing if it has no name."""
    roles = quantities.layout.roles
    found = []
    pulls: dict[int, complex] = {}
    for variable, factor in form.items():
        if variable in quantities.chord_of:
            chord = quantities.chord_of[variable]
            found.append(
                Named("direction" if quantities.is_direction(variable) else "length", factor, chord)
            )
        elif roles[variable] >= SIZE:
            found.append(Named("radius", factor, (variable,)))
        else:
            point = variable - roles[variable]
            pulls[point] = pulls.get(point, 0) + factor * 1j ** roles[variable]
    if pulls:
        of_points = _of_points(quantities, pulls) or _by_axis(quantities, pulls)
        if not of_points:
            return []
        found = of_points + found
    kinds = {each.kind for each in found}
    if len(found) < 2:
        return found
    if "direction" in kinds:
        is_angle = len(found) == 2 and abs(abs(found[0].factor / found[1].factor) - 1) < NEW_ROW
        return found if is_angle and len(kinds) == 1 else []
    return found if "midway" not in kinds else []


def effort_to_read(measures: list[Named]) -> float:
    """One for each measure, and more where they are unlike or come in odd multiples."""
    if not measures:
        return math.inf
    least = min(abs(each.factor) for each in measures)
    multiples = [abs(each.factor) / least for each in measures]
    is_odd = any(abs(each - round(each)) > NEW_ROW for each in multiples)
    kinds = {"size" if each.kind in ("length", "radius") else each.kind for each in measures}
    return len(measures) + 0.5 * (len(kinds) - 1) + 0.5 * (max(multiples) > 1.5) + 3 * is_odd


def _by_axis(quantities: Quantities, pulls: dict[int, complex]) -> list[Named]:
    """The same for points that are measured in X and in Y at once."""
    found = []
    for axis in (1, 1j):
        parts = {point: axis * (pull / axis).real for point, pull in pulls.items()}
        if own := {point: part for point, part in parts.items() if abs(part) > NEW_ROW}:
            named = _of_points(quantities, own)
            if not named and len(own) > 3:
                return []
            found += named or [
                Named("coordinate", (v / axis).real, (p,), axis) for p, v in own.items()
            ]
    return found


def _of_points(quantities: Quantities, pulls: dict[int, complex]) -> list[Named]:
    """Points that are all measured in one direction: alone, from each other, or from the middle."""
    first = next(iter(pulls.values()))
    axis = forwards(first)
    if len(pulls) > 4 or any(abs((pull / axis).imag) > NEW_ROW for pull in pulls.values()):
        return []
    factors = {point: (pull / axis).real for point, pull in pulls.items()}
    points = sorted(factors, key=factors.__getitem__)
    low, high = factors[points[0]], factors[points[-1]]
    if len(points) == 1 or (len(points) == 2 and abs(low + high) > NEW_ROW):
        return [Named("coordinate", factors[point], (point,), axis) for point in points]
    if abs(sum(factors.values())) > NEW_ROW:
        return []
    if len(points) == 2:
        return [Named("span", high, tuple(points), axis)]
    if len(points) == 3:
        ends, middle = (points[1:], points[0]) if -low > high else (points[:2], points[2])
        is_midway = abs(factors[ends[0]] - factors[ends[1]]) < NEW_ROW
        return [Named("midway", factors[middle], (middle, *ends), axis)] if is_midway else []
    if abs(factors[points[1]] - low) > NEW_ROW or abs(factors[points[2]] - high) > NEW_ROW:
        return []
    # Of the two ways to pair them, prefer the one that follows known chords.
    a, b, c, d = points
    pairings = ((a, c), (b, d)), ((a, d), (b, c))
    pairs = max(pairings, key=lambda both: sum((min(p), max(p)) in quantities.ends for p in both))
    return [Named("span", high, pair, axis) for pair in pairs]
