"""Which single edits of an input would flip a sketch that small steps leave whole."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ..flips.jumps import least_jumps
from ..flips.pushes import Push, stops_of
from ..flips.solver_equations import SolverEquations
from ..ranges import Limit
from .driven_sketch import DrivenDimensions, SolvedSketch
from .sweeping import InputRange, linear_rates


class _InputEdit(NamedTuple):
    """An input that goes down (``way`` -1) or up (1), as it acts on one sketch."""

    input_range: InputRange
    driven: DrivenDimensions
    way: int


def add_flips(ranges: Sequence[InputRange], progress: Callable[[float], object]) -> None:
    """Note in each input's range the least edits, down and up, that flip one of its sketches.

    All the edits of one sketch are tried together, which is far quicker.
    """
    edits: defaultdict[SolvedSketch, list[_InputEdit]] = defaultdict(list)
    for input_range in ranges:
        for solved, driven in input_range.editable:
            edits[solved] += [_InputEdit(input_range, driven, way) for way in (-1, 1)]
    # A flip that a small sketch shows spares the large ones the edits beyond it.
    in_turn = sorted(edits.items(), key=lambda each: len(each[0].words.sketch.constraints))
    for done, (solved, own) in enumerate(in_turn):
        tick = partial(progress, done / len(edits))
        tick()
        for (input_range, driven, way), change in _least_flips(solved, own, tick):
            value = driven.amount.value + way * change
            if way * value < way * input_range.flips[way > 0].value:
                input_range.flips[way > 0] = Limit(value, "flip", sketch=driven.sketch)


def _least_flips(
    solved: SolvedSketch, edits: Sequence[_InputEdit], tick: Callable[[], object]
) -> Iterator[tuple[_InputEdit, float]]:
    """Each edit that flips the sketch, and the size from which it does."""
    analysis = solved.analysis
    equations = SolverEquations(analysis)
    # Copies of a sketch share one solved sketch, and so bring the same pushes.
    distinct: dict[object, tuple[_InputEdit, Push]] = {}
    for edit in edits:
        if push := _push(solved, equations, edit):
            distinct.setdefault((edit.input_range.source, *push.direction.items()), (edit, push))
    every = list(distinct.values())
    tried = [push for _, push in every]
    for place, jump in least_jumps(analysis, equations, tried, lambda _: tick()).items():
        edit = every[place][0]
        yield edit, abs(jump.change / linear_rates(edit.driven)[jump.push.number])


def _push(solved: SolvedSketch, equations: SolverEquations, edit: _InputEdit) -> Push | None:
    """An input's edit as a change of the solver's constants; None if it has no room or effect.

    Its size is that of the dimension that changes fastest.
    """
    input_range, driven, way = edit
    rates = {n: way * r for n, r in linear_rates(driven).items() if r and n in equations.row_of}
    ends = input_range.high if way > 0 else input_range.low, input_range.flips[way > 0]
    room = min(way * (end.value - driven.amount.value) for end in ends)
    if not rates or room <= 0:
        return None
    leader = max(rates, key=lambda number: abs(rates[number]))
    speed = abs(rates[leader])
    sense = 1 if rates[leader] > 0 else -1
    direction = {}
    for number, rate in rates.items():
        row = equations.row_of[number]
        direction[equations.first_value + row] = equations.rows[row].gain * rate / speed
    dimension = solved.words.sketch.constraints[leader - 1]
    stops, modest = stops_of(dimension, sense, room * speed, solved.size)
    return Push(leader, direction, sense, stops, modest) if stops else None
