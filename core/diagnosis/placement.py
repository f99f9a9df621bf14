"""Find the position to diagnose: solved, or as nearly as the constraints allow.

Unsolved geometry alone is no conflict, so a copy is solved first. Where that fails, one row of each
conflict is released, and the rest hold exactly.
"""

from dataclasses import dataclass, field

import numpy as np

from ..sketch import forms
from ..sketch.equations import NO_CONSTRAINT, Equation
from ..sketch.evaluation import Evaluator
from ..sketch.forms import Array
from ..sketch.geometry import Circle, Line
from ..sketch.system import System
from .echelon import Combination
from .grouping import linked_labels
from .solver import Solution, solve

#: Lengths below this share of the sketch's size have collapsed.
COLLAPSED = 1e-7
#: Geometry this close to its constraints, as a share of its size, needs no solving.
_SOLVED = 1e-9
#: A solver that is after a collapse stops short of it, but not by more than this share.
_SHRUNK = 1e-4
_JITTER = 1e-3
_MOST_GUARDS = 8


@dataclass
class Placement:
    #: The system's equations, and after them any guards: rows that keep an element from collapsing.
    evaluator: Evaluator
    position: Array
    #: For each row that cannot hold, the least-squares errors that showed it, by row.
    released: dict[int, Combination] = field(default_factory=dict)
    #: The element that each guard keeps at its size, by row.
    guards: dict[int, int] = field(default_factory=dict)


def place(system: System) -> Placement:
    evaluator = system.evaluator
    errors = evaluator.residuals(system.drawn) * evaluator.jacobian(system.drawn)[1]
    if np.abs(errors).max(initial=0.0) <= max(_SOLVED * system.size, system.rounding):
        return Placement(evaluator, system.drawn)

    # The equations of Horizontal and Vertical agree on a line of length zero. A designer does not.
    placement = _solve_releasing(system, evaluator)
    guards: dict[int, int] = {}
    while len(guards) < _MOST_GUARDS and (guard := _guard(system, placement.position)):
        guards[len(evaluator.equations)] = guard[0]
        evaluator = Evaluator([*evaluator.equations, guard[1]], system.free, system.size)
        placement = _solve_releasing(system, evaluator)
    if not placement.released:
        return Placement(system.evaluator, placement.position)
    placement.guards = guards
    return placement


def _guard(system: System, position: Array) -> tuple[int, Equation] | None:
    """An element that solving has collapsed, and an equation that keeps it as it was drawn."""
    least = _SHRUNK * system.size
    for geo, element in enumerate(system.sketch.geometry):
        shape = system.variables.shapes[geo]
        if isinstance(element, Circle) and position[shape[2]] <= min(least, 1e-3 * element.radius):
            return geo, Equation(forms.COORDINATE, shape[2:], element.radius)
        if isinstance(element, Line):
            ax, ay, bx, by = position[list(shape)]
            drawn = system.writer.gap(shape, shape[2:])
            if np.hypot(bx - ax, by - ay) < min(least, 1e-3 * drawn) and not _is_set_to_zero(
                system, geo
            ):
                return geo, Equation(forms.DISTANCE, shape, drawn)
    return None


def _is_set_to_zero(system: System, geo: int) -> bool:
    shape = system.variables.shapes[geo]
    return any(e.form is forms.ZERO_DISTANCE and e.slots[:4] == shape for e in system.equations)


def solve_from_drawing(system: System, evaluator: Evaluator, without: list[int]) -> Solution:
    """Solve all rows but ``without``, or find their least-squares position."""
    first = solve(evaluator, system.drawn, system.rounding, without=without)
    if first.error <= system.tolerance:
        return first
    # A symmetric position, such as a straight knee, gives the solver no way to go.
    jitter = np.random.default_rng(0).normal(0, _JITTER * system.size, len(system.drawn))
    second = solve(evaluator, system.drawn + jitter * system.free, system.rounding, without=without)
    return second if second.error <= system.tolerance else first


def _solve_releasing(system: System, evaluator: Evaluator) -> Placement:
    drawn_errors = evaluator.residuals(system.drawn) * evaluator.jacobian(system.drawn)[1]
    was_broken = (~(np.abs(drawn_errors) <= system.tolerance)).tolist()

    def readiness(row: int) -> tuple[bool, bool, bool, int]:
        # Releasing what the drawing already breaks leaves the geometry where the user sees it.
        equation = evaluator.equations[row]
        return equation.owner != NO_CONSTRAINT, was_broken[row], equation.gain != 0, row

    released: dict[int, Combination] = {}
    while (
        solution := solve_from_drawing(system, evaluator, list(released))
    ).error > system.tolerance:
        for errors in _separate_conflicts(evaluator, solution.errors, system.tolerance):
            worst = max(map(abs, errors.values()))
            telling = [row for row, error in errors.items() if abs(error) > 1e-2 * worst]
            if not any(was_broken[row] for row in errors):
                # The drawing satisfies all of these, so the solver was led astray by another row.
                telling = [
                    r for r, is_broken in enumerate(was_broken) if is_broken and r not in released
                ] or telling
            released[max(telling, key=readiness)] = errors
    if released:
        # From here the solver may find what it missed from the drawing.
        whole = solve(evaluator, solution.position, system.rounding)
        if whole.error <= system.tolerance:
            return Placement(evaluator, whole.position)
    return Placement(evaluator, solution.position, released)


def _separate_conflicts(evaluator: Evaluator, errors: Array, tolerance: float) -> list[Combination]:
    """Group the rows that a least-squares position leaves unsatisfied by the slots they share."""
    sizes = np.abs(errors)
    strained = sizes > max(1e-3 * tolerance, 1e-3 * sizes.max())
    kept = strained[evaluator.entry_rows]
    rows, slots = evaluator.entry_rows[kept], evaluator.entry_slots[kept] + len(errors)
    labels = linked_labels(len(errors) + len(evaluator.free), np.column_stack([rows, slots]))
    groups: dict[int, Combination] = {}
    for row in np.flatnonzero(strained).tolist():
        groups.setdefault(labels[row], {})[row] = float(errors[row])
    bar = max(tolerance, 0.1 * sizes.max())
    return [group for group in groups.values() if max(map(abs, group.values())) > bar]
