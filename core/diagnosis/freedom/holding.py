"""The independent rows that hold a sketch, each with the constraints behind it."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ...numerics.echelon import Echelon
from ...sketch.model import Kind
from ...sketch.system import SketchAnalysis


class Hold(NamedTuple):
    slots: Collection[int]
    constraints: Iterable[int]


def holds(analysis: SketchAnalysis) -> tuple[Echelon, dict[int, Hold]]:
    """An echelon of the motion that really exists, and what each of its pivot rows stands for."""
    equations, free = analysis.here.evaluator.equations, set(analysis.here.free_slots)
    found = {}
    for slot, rest, _, row in analysis.unblocked.pivots:
        if row in analysis.hidden_by:
            found[row] = Hold({slot, *rest}, analysis.constraints_of(analysis.hidden_by[row]))
        else:
            owner = analysis.system.owners[row]
            found[row] = Hold(free.intersection(equations[row].slots), [owner] if owner else [])
    blocks = {
        constraint.first.geo: number
        for number, constraint in enumerate(analysis.system.sketch.constraints, 1)
        if constraint.kind == Kind.Block and constraint.in_force and constraint.first.geo >= 0
    }
    for row, (geo, slot) in analysis.held.pins.items():
        found[row] = Hold([slot], [blocks[geo]])
    return analysis.echelon, found
