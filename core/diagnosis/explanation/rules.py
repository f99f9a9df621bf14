"""The rules of a deduction. Each adds the facts that it finds, and tells whether any was new."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ...basics import strong_components
from ...numerics.arrays import Row
from ...numerics.tolerances import NEW_ROW, SIGNIFICANT
from ...sketch import forms
from .deduction import Deduction, Fact, Premise
from .quantities import Chord, Quantities, combined, unit_axis

#: Chords are compared along X, Y, and one known slanted direction and its normal. Each costs time.
_MOST_AXES = 4
#: Chords whose changes agree to so many decimals are candidates. The table has the last word.
_DECIMALS = 5


def advance(deduction: Deduction, may_turn_freely: Callable[[], bool]) -> bool:
    """Apply the simplest rule that finds something new, and tell whether there was one."""
    if not deduction.turning_chords:
        return False
    change = deduction.variation(deduction.table)
    return (
        _regular_polygons(deduction)
        or _directions(deduction, change)
        or _alike_chords(deduction, change)
        or _rigid_pieces(deduction)
        or _frame(deduction, may_turn_freely)
        or _locked_chords(deduction)
    )


def _directions(deduction: Deduction, change: Callable[[Row], float]) -> bool:
    """Learn the direction of each chord whose angle is known, or that cannot move sideways."""
    found = (_direction_fact(deduction, chord, change) for chord in deduction.turning_chords)
    facts = list(filter(None, found))
    for fact in facts:
        deduction.learn(fact)
    return bool(facts)


def _direction_fact(
    deduction: Deduction, chord: Chord, change: Callable[[Row], float]
) -> Fact | None:
    """The fact that a chord cannot turn, with its length if both spans are known, or None."""
    quantities, table = deduction.quantities, deduction.table
    direction = quantities.direction(chord)
    ways = [
        functional
        for functional in (quantities.across(chord), direction)
        if abs(change(functional)) < NEW_ROW
    ]
    sums = [found for found in map(table.sum_for, ways) if found is not None]
    if not sums:
        return None
    shortest = min(sums, key=len)
    spans = [quantities.component(chord, axis) for axis in (1, 1j)]
    vector = quantities.vector(chord)
    is_slanted = min(abs(vector.real), abs(vector.imag)) > NEW_ROW * abs(vector)
    if is_slanted and shortest is sums[0] and ways[0] is not direction:
        parts = [(span, table.sum_for(span)) for span in spans]
        if all(part is not None for _, part in parts):
            # Both spans are known, which gives the length as well, by Pythagoras.
            known = [
                Premise(span, facts=(Fact("linear", [span], (), [part or {}]),))
                for span, part in parts
            ]
            return Fact(
                "offset",
                [direction, quantities.length(chord)],
                (chord,),
                [dict.fromkeys(known, 1.0)],
            )
    return Fact("direction", [direction], (chord,), [shortest])


def _alike_chords(deduction: Deduction, change: Callable[[Row], float]) -> bool:
    """Learn that two chords are equal, in line or mirror images, if any are.

    Chords that agree in two of length, direction and components agree in all. Candidates are those
    that change alike in the random motion ``change``.
    """
    quantities = deduction.quantities
    known = (
        turn * quantities.vector(chord) for chord in deduction.direction_facts for turn in (1, 1j)
    )
    axes = tuple(dict.fromkeys([1 + 0j, 1j, *map(unit_axis, known)]))[:_MOST_AXES]
    groups: defaultdict[tuple[str, float, float], list[tuple[Chord, Row, Row]]] = defaultdict(list)
    for chord in deduction.turning_chords:
        if (chord, axes) not in deduction.chord_coordinates:
            deduction.chord_coordinates[chord, axes] = _chord_coordinates(quantities, chord, axes)
        for way, first, second in deduction.chord_coordinates[chord, axes]:
            key = way, round(change(first), _DECIMALS), round(abs(change(second)), _DECIMALS)
            if key[1] or key[2]:
                groups[key].append((chord, first, second))
    for (way, *_), (one, *others) in groups.items():
        if any(_learn_alike(deduction, way, one, other, change) for other in others):
            return True
    return False


def _chord_coordinates(
    quantities: Quantities, chord: Chord, axes: tuple[complex, ...]
) -> list[tuple[str, Row, Row]]:
    """The ways to describe a chord's change by two numbers: each a label and two functionals.

    They are its components along and across itself, its length and direction, and its length and
    run along each slanting axis. Chords are compared only in ways that have the same label.
    """
    vector = quantities.vector(chord)
    scale = quantities.layout.size / abs(vector)
    growth = combined((scale, quantities.length(chord)))
    along = combined((scale, quantities.component(chord, vector / abs(vector))))
    pairs = [
        ("ends", along, combined((scale, quantities.across(chord)))),
        ("polar", growth, quantities.direction(chord)),
    ]
    for axis in axes:
        slope = (vector / axis).real / abs(vector)
        if SIGNIFICANT < abs(slope) < 1 - SIGNIFICANT:
            run = combined((scale / slope, quantities.component(chord, axis)))
            pairs.append((f"{axis} {abs(slope):.{_DECIMALS}f}", growth, run))
    return pairs


def _learn_alike(
    deduction: Deduction,
    way: str,
    one: tuple[Chord, Row, Row],
    other: tuple[Chord, Row, Row],
    change: Callable[[Row], float],
) -> bool:
    """Learn that two chords are alike if the table proves it, and tell whether that was new.

    ``one`` and ``other`` each have a chord and its pair of functionals with the label ``way``.
    """
    quantities = deduction.quantities
    a, b = one[0], other[0]
    sign = 1 if change(one[2]) * change(other[2]) >= 0 else -1
    conditions = combined((1, one[1]), (-1, other[1])), combined((1, one[2]), (-sign, other[2]))
    sums = [found for found in map(deduction.table.sum_for, conditions) if found is not None]
    u, v = quantities.vector(a), quantities.vector(b)
    if way not in ("ends", "polar"):
        # Each stays on its side of the axis, so they turn alike or as mirror images.
        sign = 1 if abs((u / v).imag) * abs(v) < SIGNIFICANT * abs(u) else -1
        if change(one[2]) * change(other[2]) < 0:
            return False
    if len(sums) < 2:
        return False
    ratio = abs(u) / abs(v)
    if abs(ratio - 1) > NEW_ROW and (sign < 0 or abs((u / v).imag) > NEW_ROW * ratio):
        return False  # true, but neither a mirror image nor a part of a line, so hard to picture
    lengths = combined((1, quantities.length(a)), (-ratio, quantities.length(b)))
    turns = combined((1, quantities.direction(a)), (-sign, quantities.direction(b)))
    components = [
        combined(
            (1, quantities.component(a, axis * u / abs(u))),
            (-ratio * flip, quantities.component(b, axis * v / abs(v))),
        )
        for axis, flip in ((1, 1), (1j, sign))
    ]
    return deduction.learn(Fact("alike", [lengths, turns], (a, b), sums), *components)


def _rigid_pieces(deduction: Deduction) -> bool:
    """Learn that a piece is rigid, if the point-line matroid says so and its own rows agree."""
    quantities = deduction.quantities
    turning = deduction.turning_chords
    for points, rows in deduction.pieces:
        chords = [chord for chord in quantities.movable_chords if points.issuperset(chord)]
        if len(chords) < 3 or not set(turning).intersection(chords):
            continue
        shape = [*map(quantities.length, chords)]
        shape += (quantities.angle(chord, chords[0]) for chord in chords[1:])
        sums = deduction.sums_from(rows, chords, shape)
        if len(sums) == len(shape) and deduction.learn(Fact("rigid", shape, tuple(chords), sums)):
            return True
    return False


def _frame(deduction: Deduction, may_turn_freely: Callable[[], bool]) -> bool:
    """Take one chord's direction as known, if turning the whole sketch changes nothing."""
    if deduction.frame or deduction.direction_facts or not may_turn_freely():
        return False
    quantities = deduction.quantities
    chord = max(deduction.turning_chords, key=lambda each: quantities.edge_of(each) is not None)
    deduction.frame = Fact("frame", [quantities.direction(chord)], (chord,))
    return deduction.learn(deduction.frame)


def _locked_chords(deduction: Deduction) -> bool:
    """Learn the directions of a group of chords that keep each other from turning.

    They cannot turn to first order, by relations that are linear in all but their directions. By
    the implicit function theorem they then cannot turn at all.
    """
    quantities = deduction.quantities
    chords = deduction.turning_chords
    while chords:
        table = deduction.first_order_table(chords)
        change = deduction.variation(table)
        still = [each for each in chords if abs(change(quantities.direction(each))) < NEW_ROW]
        if still == chords:
            break
        chords = still
    sums = {chord: table.sum_for(quantities.direction(chord)) for chord in chords}
    if not chords or None in sums.values():
        return False
    needs = [
        [
            chords.index(other)
            for each in sums[chord] or ()
            if not each.is_exact
            for other in each.chords
        ]
        for chord in chords
    ]
    # The first of the strong components needs no other.
    group = tuple(chords[index] for index in sorted(next(iter(strong_components(needs)))))
    reasons = [sums[chord] or {} for chord in group]
    return deduction.learn(
        Fact("direction", list(map(quantities.direction, group)), group, reasons)
    )


def _regular_polygons(deduction: Deduction) -> bool:
    """Learn that equal sides with their corners on a circle make a regular polygon.

    Nuts and bolts put many of these into sketches, and the other rules take dozens of steps for
    one.
    """
    quantities = deduction.quantities
    for radius, (centre, corners, rows) in _inscribed_polygons(deduction).items():
        if radius in deduction.polygons_seen:
            continue
        deduction.polygons_seen.add(radius)
        points = {centre, *corners}
        chords = [chord for chord in quantities.movable_chords if points.issuperset(chord)]
        shape = list(_polygon_functionals(quantities, chords, radius))
        sums = deduction.sums_from(rows, chords, shape)
        if chords and len(sums) == len(shape):
            fact = Fact("regular", shape, tuple(chords), sums)
            return deduction.learn(fact, *_corner_functionals(quantities, centre, corners))
    return False


def _inscribed_polygons(deduction: Deduction) -> dict[int, tuple[int, list[int], list[int]]]:
    """Find three or more corners on one circle that are linked by sides of equal length.

    By the slot of the circle's radius: its centre, the corners, and the rows that say all this.
    """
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


def _polygon_functionals(quantities: Quantities, chords: list[Chord], radius: int) -> Iterator[Row]:
    """Functionals saying that the chords are fixed multiples of the radius, and turn together."""
    size = quantities.functional_of([(radius, 1 / quantities.layout.values[radius])])
    for chord in chords:
        yield combined((1, quantities.length(chord)), (-abs(quantities.vector(chord)), size))
    for chord in chords[1:]:
        yield quantities.angle(chord, chords[0])


def _corner_functionals(quantities: Quantities, centre: int, corners: list[int]) -> Iterator[Row]:
    """Functionals saying that each corner is the first, at a fixed turn about the centre."""
    at, first = quantities.layout.at, corners[0]
    for corner in corners[1:]:
        turn = (at(corner) - at(centre)) / (at(first) - at(centre))
        for axis in (1, 1j):
            own = quantities.component((centre, corner), axis)
            yield combined((1, own), (-1, quantities.component((centre, first), axis / turn)))
