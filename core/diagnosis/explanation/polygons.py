"""The rule that equal sides with their corners on a circle make a regular polygon.

Nuts and bolts put many of these into sketches, and the other rules take dozens of steps for one.
"""

from collections import defaultdict
from collections.abc import Iterator

from ...numerics.arrays import Row
from ...sketch import forms
from .deduction import Deduction, Fact
from .quantities import Chord, Quantities, combined


def regular_polygons(deduction: Deduction) -> bool:
    quantities = deduction.quantities
    for radius, (centre, corners, rows) in _inscribed(deduction).items():
        if radius in deduction.polygons:
            continue
        deduction.polygons.add(radius)
        points = {centre, *corners}
        chords = [chord for chord in quantities.movable_chords if points.issuperset(chord)]
        shape = list(_proportions(quantities, chords, radius))
        sums = deduction.sums_from(rows, chords, shape)
        if chords and len(sums) == len(shape):
            fact = Fact("regular", shape, tuple(chords), sums)
            return deduction.learn(fact, *_places(quantities, centre, corners))
    return False


def _inscribed(deduction: Deduction) -> dict[int, tuple[int, list[int], list[int]]]:
    """By the slot of a radius: the centre, the corners, and the rows of a ring of equal sides."""
    layout, find = deduction.quantities.layout, deduction.quantities.joints.find
    on_circle: defaultdict[tuple[int, int], dict[int, int]] = defaultdict(dict)
    equal: dict[int, list[int]] = {}
    for row in deduction.rows:
        form, slots, value, *_ = layout.equations[row]
        if form is forms.OFF_CIRCLE and not value and layout.system.owners[row]:
            on_circle[slots[4], find(slots[2])][find(slots[0])] = row
        elif form is forms.EQUAL_LENGTH:
            equal[row] = list(map(find, slots[::2]))
    found = {}
    for (radius, centre), rows_at in on_circle.items():
        sides = [row for row, ends in equal.items() if rows_at.keys() >= set(ends)]
        corners = sorted({end for row in sides for end in equal[row]})
        if 3 <= len(corners) <= len(sides) + 1:
            found[radius] = centre, corners, [*map(rows_at.__getitem__, corners), *sides]
    return found


def _proportions(quantities: Quantities, chords: list[Chord], radius: int) -> Iterator[Row]:
    """Each chord is a fixed multiple of the radius, and turns with the first."""
    size = quantities.merged([(radius, 1 / quantities.layout.values[radius])])
    for chord in chords:
        yield combined((1, quantities.length(chord)), (-abs(quantities.vector(chord)), size))
    for chord in chords[1:]:
        yield combined((1, quantities.direction(chord)), (-1, quantities.direction(chords[0])))


def _places(quantities: Quantities, centre: int, corners: list[int]) -> Iterator[Row]:
    """Each corner is the first one, turned about the centre by a fixed angle."""
    at, first = quantities.layout.at, corners[0]
    for corner in corners[1:]:
        turn = (at(corner) - at(centre)) / (at(first) - at(centre))
        for axis in (1, 1j):
            own = quantities.component((centre, corner), axis)
            yield combined((1, own), (-1, quantities.component((centre, first), axis / turn)))
