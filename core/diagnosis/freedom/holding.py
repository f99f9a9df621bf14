"""The independent rows that hold a sketch, each with the constraints behind it."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ...sketch.model import Kind
from ..analysis import Analysis
from ..echelon import Echelon
from ..linearisation import DEPENDENT


class Hold(NamedTuple):
    slots: Collection[int]
    constraints: Iterable[int]


def holds(analysis: Analysis) -> tuple[Echelon, dict[int, Hold]]:
    """An echelon of the motion that really exists, and what each of its pivot rows stands for."""
    equations, free = analysis.here.evaluator.equations, set(analysis.here.free_slots)
    hiding = {row: stress for stress in analysis.stresses for row in stress.hidden_rows}
    echelon, found = analysis.unblocked.fork(), {}
    for slot, rest, _, row in echelon.pivots:
        if row in hiding:
            found[row] = Hold({slot, *rest}, analysis.constraints_of(hiding[row]))
        else:
            owner = equations[row].owner
            found[row] = Hold(free.intersection(equations[row].slots), [owner] if owner else [])
    blocks = {
        constraint.first.geo: number
        for number, constraint in enumerate(analysis.system.sketch.constraints, 1)
        if constraint.kind == Kind.Block and constraint.in_force and constraint.first.geo >= 0
    }
    for geo, number in sorted(blocks.items()):
        for slot in analysis.system.variables.slots_of(geo):
            if echelon.add({slot: 1.0}, 10 * DEPENDENT):
                found[len(echelon.steps) - 1] = Hold([slot], [number])
    return echelon, found
