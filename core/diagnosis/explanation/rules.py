"""The rules of a deduction. Each enters what it finds, and tells whether that was news."""

from collections import defaultdict
from collections.abc import Callable

from ...basics import strong_components
from ...numerics.arrays import Row
from ...numerics.tolerances import NEW_ROW, SIGNIFICANT
from .deduction import Deduction, Fact, Premise
from .polygons import regular_polygons
from .quantities import Chord, Quantities, combined, forwards

_MOST_AXES = 4


def advance(deduction: Deduction, may_turn_freely: Callable[[], bool]) -> bool:
    """Apply the simplest rule that has something to add."""
    if not deduction.turning:
        return False
    change = deduction.variation(deduction.table)
    return (
        regular_polygons(deduction)
        or _directions(deduction, change)
        or _alike_chords(deduction, change)
        or _rigid_pieces(deduction)
        or _frame(deduction, may_turn_freely)
        or _locked_chords(deduction)
    )


def _directions(deduction: Deduction, change: Callable[[Row], float]) -> bool:
    """A chord cannot turn if its angle is known, or its ends cannot part sideways."""
    found = (_steady(deduction, chord, change) for chord in deduction.turning)
    facts = list(filter(None, found))
    for fact in facts:
        deduction.learn(fact)
    return bool(facts)


def _steady(deduction: Deduction, chord: Chord, change: Callable[[Row], float]) -> Fact | None:
    quantities, table = deduction.quantities, deduction.table
    direction = quantities.direction(chord)
    ways = [form for form in (quantities.across(chord), direction) if abs(change(form)) < NEW_ROW]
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
    """Two chords that agree in any two of length, direction and components agree in all."""
    quantities = deduction.quantities
    known = (turn * quantities.vector(chord) for chord in deduction.steady for turn in (1, 1j))
    axes = tuple(dict.fromkeys([1 + 0j, 1j, *map(forwards, known)]))[:_MOST_AXES]
    groups: defaultdict[tuple[str, float, float], list[tuple[Chord, Row, Row]]] = defaultdict(list)
    for chord in deduction.turning:
        if (chord, axes) not in deduction.descriptions:
            deduction.descriptions[chord, axes] = _descriptions(quantities, chord, axes)
        for way, first, second in deduction.descriptions[chord, axes]:
            key = way, round(change(first), 5), round(abs(change(second)), 5)
            if key[1] or key[2]:
                groups[key].append((chord, first, second))
    for (way, *_), (one, *others) in groups.items():
        if any(_learn_alike(deduction, way, one, other, change) for other in others):
            return True
    return False


def _descriptions(
    quantities: Quantities, chord: Chord, axes: tuple[complex, ...]
) -> list[tuple[str, Row, Row]]:
    """Named pairs of quantities, each of which settles a chord."""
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
            pairs.append((f"{axis} {abs(slope):.5f}", growth, run))
    return pairs


def _learn_alike(
    deduction: Deduction,
    way: str,
    one: tuple[Chord, Row, Row],
    other: tuple[Chord, Row, Row],
    change: Callable[[Row], float],
) -> bool:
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
    """The point-line matroid proposes rigid pieces, and their own rows must bear it out."""
    quantities = deduction.quantities
    turning = deduction.turning
    for points, rows in deduction.pieces:
        chords = [chord for chord in quantities.movable_chords if points.issuperset(chord)]
        if len(chords) < 3 or not set(turning).intersection(chords):
            continue
        first = quantities.direction(chords[0])
        shape = [quantities.length(chord) for chord in chords]
        shape += [combined((1, quantities.direction(chord)), (-1, first)) for chord in chords[1:]]
        sums = deduction.sums_from(rows, chords, shape)
        if len(sums) == len(shape) and deduction.learn(Fact("rigid", shape, tuple(chords), sums)):
            return True
    return False


def _frame(deduction: Deduction, may_turn_freely: Callable[[], bool]) -> bool:
    """Where turning the whole changes nothing, any one direction may be taken as known."""
    if deduction.frame or deduction.steady or not may_turn_freely():
        return False
    quantities = deduction.quantities
    chord = max(deduction.turning, key=lambda each: quantities.edge_of(each) is not None)
    deduction.frame = Fact("frame", [quantities.direction(chord)], (chord,))
    return deduction.learn(deduction.frame)


def _locked_chords(deduction: Deduction) -> bool:
    """Chords that cannot turn to first order, by relations that hang on them alone, cannot turn.

    That is the implicit function theorem, as those relations are linear in all but the directions.
    """
    quantities = deduction.quantities
    chords = deduction.turning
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
