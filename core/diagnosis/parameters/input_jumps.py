"""Which single edits of an input would flip a sketch that small steps leave whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..flips.jumps import Bench, parts_pushed
from ..flips.mirroring import Mirroring
from ..flips.pushes import Push, stops_of
from ..flips.solver_equations import SolverEquations
from .drive import Drive
from .standing import Standing
from .sweeping import InputLimit, Span, linear_rates


class _InputEdit(NamedTuple):
    """An input that goes down (``way`` -1) or up (1), as it acts on one sketch."""

    span: Span
    drive: Drive
    way: int


def add_flips(spans: Sequence[Span], progress: Callable[[float], object]) -> None:
    """All the edits of one sketch are tried together, which is far quicker."""
    edits: defaultdict[Standing, list[_InputEdit]] = defaultdict(list)
    for span in spans:
        for standing, drive in span.drives:
            edits[standing] += [_InputEdit(span, drive, way) for way in (-1, 1)]
    # A flip that a small sketch shows spares the large ones the edits beyond it.
    in_turn = sorted(edits.items(), key=lambda each: len(each[0].words.sketch.constraints))
    for done, (standing, own) in enumerate(in_turn):
        tick = partial(progress, done / len(edits))
        tick()
        for (span, drive, way), change in _least_flips(standing, own, tick):
            value = drive.amount.value + way * change
            if way * value < way * span.flips[way > 0].value:
                span.flips[way > 0] = InputLimit(value, "flip", sketch=drive.sketch)


def _least_flips(
    standing: Standing, edits: Sequence[_InputEdit], tick: Callable[[], object]
) -> Iterator[tuple[_InputEdit, float]]:
    """Each edit that flips the sketch, and the size from which it does."""
    analysis = standing.analysis
    equations = SolverEquations(analysis)
    mirroring = Mirroring(analysis)
    # Copies of a sketch share their standing, and so bring the same pushes.
    distinct: dict[object, tuple[_InputEdit, Push]] = {}
    for edit in edits:
        if push := _push(standing, equations, edit):
            distinct.setdefault((edit.span.source, *push.direction.items()), (edit, push))
    every = list(distinct.values())
    for part, places in parts_pushed(equations, [push for _, push in every]):
        bench = Bench(analysis, equations, mirroring, part, tick)
        for place, jump in bench.first_flips([every[each][1] for each in places]):
            edit = every[places[place]][0]
            yield edit, abs(jump.change / linear_rates(edit.drive)[jump.push.number])


def _push(standing: Standing, equations: SolverEquations, edit: _InputEdit) -> Push | None:
    """It is measured by the dimension that changes fastest."""
    span, drive, way = edit
    rates = {n: way * r for n, r in linear_rates(drive).items() if r and n in equations.row_of}
    ends = span.high if way > 0 else span.low, span.flips[way > 0]
    room = min(way * (end.value - drive.amount.value) for end in ends)
    if not rates or room <= 0:
        return None
    leader = max(rates, key=lambda number: abs(rates[number]))
    pace = abs(rates[leader])
    sense = 1 if rates[leader] > 0 else -1
    direction = {}
    for number, rate in rates.items():
        row = equations.row_of[number]
        direction[equations.first_value + row] = equations.rows[row].gain * rate / pace
    dimension = standing.words.sketch.constraints[leader - 1]
    stops, modest = stops_of(dimension, sense, room * pace, standing.size)
    return Push(leader, direction, sense, stops, modest) if stops else None
