"""Estimate quickly where a modest edit of a dimension would flip the sketch.

The solver moves the edited dimension's points first. If that carries an unsigned measure through
zero before the rest can follow, it ends in the solution on the other side.
"""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.arrays import Array
from ...numerics.evaluation import Evaluator
from ...numerics.sparse import Triples, merged_places
from ...numerics.tolerances import COLLAPSED, TINY
from ...sketch import forms
from ...sketch.joints import linked_slots
from ...sketch.kinds import record
from ...sketch.model import H_AXIS, ORIGIN, UNUSED, V_AXIS, Constraint
from ...sketch.system import SketchAnalysis, System
from ..report import Flip
from ..words.wording import Wording
from .flip_words import dimension_edit, turning_over
from .sides import Side, Sides

#: An edit is modest if it multiplies or divides the value by at most this.
_MODEST = 3.0
#: Only the dimensions most at risk are looked at closely, and only this many rows around each.
_MOST_SUSPECTS = 5
_MOST_ROWS = 48
#: A dimension is a suspect if a modest edit's first step takes a side this near to zero.
_RISKY = 0.9
#: Of the sides that a suspect's edit turns, the mirror images of so many are checked.
_MOST_CHECKED = 3
#: A row holds a side only if it changes it at this rate at least.
_LEAST_RATE = 0.1
#: A mirrored length has reversed if it misses its opposite by less than this share.
_REVERSED = 0.1
#: An angle that misses by this many radians has turned half round.
_HALF_TURN = 3.0
#: In millimetres. With it, warnings do not change with the sketch's scale.
_USUAL_SIZE = 50.0
#: How the solver's first step compares with the edit hangs on the units, so several are tried.
_FIRST_STEPS = 3.0 ** (np.arange(6) / 6 - 3)
_MOST_STEPS = 9


class _SignChange(NamedTuple):
    """An edit of the row ``edited`` that takes a side through zero."""

    #: The new value as a multiple of the old one.
    factor: float
    edited: int
    side: Side


def likely_flips(words: Wording, analysis: SketchAnalysis) -> tuple[Flip, ...]:
    """The likeliest flips, the one that takes the smallest edit first."""
    system = analysis.system
    if analysis.placement.released:
        return ()
    stressed = {row for stress in analysis.stresses for row in stress.shares}

    def is_editable(row: int) -> bool:
        constraint = system.sketch.constraints[system.owners[row] - 1]
        return _is_size(constraint) and row not in stressed

    dimensions = np.flatnonzero(system.evaluator.is_dimension).tolist()
    if not any(map(is_editable, dimensions)) or not (sides := Sides(system)):
        return ()
    search = _FlipSearch(analysis, sides)
    suspects = islice(filter(is_editable, search.suspects()), _MOST_SUSPECTS)
    changes = filter(None, map(search.first_sign_change, suspects))
    mildest: dict[int, _SignChange] = {}
    for each in sorted(changes, key=lambda each: round(abs(math.log(each.factor)), 6)):
        mildest.setdefault(each.side.row, each)
    return tuple(_flip(words, analysis, each) for each in mildest.values())


def _is_size(constraint: Constraint) -> bool:
    """Whether a dimension is a size. A distance from the axes is a place, with no modest edit."""
    if not record(constraint).is_length or not constraint.value:
        return False
    if record(constraint).measures == "distance" and ORIGIN in constraint.refs:
        return True
    is_coordinate = bool(constraint.first.pos) and constraint.second.geo == UNUSED
    return not is_coordinate and all(ref.geo not in (H_AXIS, V_AXIS) for ref in constraint.refs)


class _FlipSearch:
    """Traces the solver's way after an edit to first order, and watches the sides on it."""

    def __init__(self, analysis: SketchAnalysis, sides: Sides) -> None:
        system, position = analysis.system, analysis.position
        self.analysis, self.unknowns, self.sides = analysis, _SolverUnknowns(system), sides
        measures = sides.measures(system)
        self.jacobian = self.unknowns.matrix(system.evaluator, _scaled_entries(analysis.here))
        self.gradients = self.unknowns.matrix(measures, measures.jacobian(position)[0])
        self.measures = measures.residuals(position)
        self.measures[np.abs(self.measures) <= COLLAPSED * system.size] = np.inf

    def suspects(self) -> list[int]:
        """The dimensions whose first step down the gradient comes nearest to a change of sign."""
        count, height = self.unknowns.count, len(self.analysis.system.equations)
        rates = self.gradients.values / self.measures[self.gradients.rows]
        exposure = np.zeros((2, count))
        np.maximum.at(exposure[0], self.gradients.columns, rates)
        np.maximum.at(exposure[1], self.gradients.columns, -rates)

        rows, columns, values = self.jacobian
        own = np.bincount(rows, values**2, height)
        others = np.bincount(columns, values**2, count)[columns] - values**2
        stride = own / (own**2 + np.bincount(rows, values**2 * others, height) + TINY)
        pushes = values * (stride * self.analysis.system.evaluator.values)[rows]
        risk = np.zeros(height)
        for change in (_MODEST - 1, 1 / _MODEST - 1):
            moves = change * pushes
            closing = np.abs(moves) * exposure[(moves > 0).astype(int), columns]
            risk = np.maximum(risk, np.bincount(rows, closing, height))
        risky = np.flatnonzero((risk > _RISKY) & self.analysis.system.evaluator.is_dimension)
        return risky[np.argsort(-risk[risky].round(6), kind="stable")].tolist()

    def first_sign_change(self, edited: int) -> _SignChange | None:
        """The mildest edit of a dimension's row that ends in a mirror image, if it is modest."""
        rows, columns = self.jacobian.around(edited, _MOST_ROWS)
        jacobian = self.jacobian.excerpt(rows, columns)
        responses = _shortest_responses(jacobian)
        near = np.flatnonzero((self.sides.rows == rows[1:, None]).any(axis=0))
        # Each measure as a share of what it is now, for an edit that doubles the value.
        value = self.analysis.system.equations[edited].value
        gradients = self.gradients.excerpt(near, columns) / self.measures[near, None]
        path = value * gradients @ _waypoints(jacobian, 0, responses[:, 0])
        settled = value * gradients @ responses[:, 0]

        found = []
        for way in (1, -1):
            dips = (-way * path).max(axis=(0, 2))
            for index in np.flatnonzero(dips > 0).tolist():
                factor = 1 + way / dips[index]
                # A measure that vanishes in any case ends the dimension's range instead.
                is_avoidable = -way * settled[index] < 0.5 * dips[index]
                if 1 / _MODEST <= factor <= _MODEST and is_avoidable:
                    found.append((round(abs(math.log(factor)), 6), index, factor))
        for _, index, factor in sorted(found)[:_MOST_CHECKED]:
            side = self.sides[near[index]]
            response = responses[:, rows.tolist().index(side.row)]
            rate = float(gradients[index] @ response)
            if abs(rate * self.measures[near[index]]) > _LEAST_RATE:
                mirror = self.unknowns.spread(columns, -2 * response / rate)
                if self._is_solution(mirror, side):
                    return _SignChange(float(factor), edited, side)
        return None

    def _is_solution(self, mirror: Array, side: Side) -> bool:
        """Whether the other constraints accept the mirror image, as signed angles do not."""
        position = self.analysis.position + mirror
        if side.measure.form is forms.DISTANCE:
            (ax, ay), (bx, by) = mirror[list(side.measure.slots)].reshape(2, 2)
            (px, py), (qx, qy) = position[list(side.measure.slots)].reshape(2, 2)
            # Only where its direction is held does a length reverse rather than swing round.
            if abs(complex(bx - ax, by - ay) / complex(qx - px, qy - py) - 2) > _REVERSED:
                return False
        system = self.analysis.system
        far = system.evaluator.angles_off_by(_HALF_TURN, position).tolist()
        owners = (system.owners[row] for row in far)
        return not any(_is_signed(system.sketch.constraints[owner - 1]) for owner in owners)


def _shortest_responses(jacobian: Array) -> Array:
    """For each row, the least motion that raises it alone by 1. An SVD would be slower."""
    lengths = np.linalg.norm(jacobian, axis=1, keepdims=True)
    unit = jacobian / lengths
    return (np.linalg.solve(unit @ unit.T + 1e-10 * np.eye(len(unit)), unit) / lengths).T


def _is_signed(constraint: Constraint) -> bool:
    """Whether a constraint on directions tells a direction from its opposite."""
    return record(constraint).is_angle or any(ref.pos for ref in constraint.refs)


def _flip(words: Wording, analysis: SketchAnalysis, change: _SignChange) -> Flip:
    """The report's warning of an edit that flips."""
    edited = analysis.system.owners[change.edited]
    value = words.sketch.constraints[edited - 1].value
    beyond = value * change.factor
    edit = dimension_edit(words, edited, beyond - value)
    unsigned, names, text = turning_over(words, analysis, edit, change.side)
    return Flip(edited, beyond, (unsigned,), names, text)


def _scaled_entries(here: Linearisation) -> Array:
    """The Jacobian's entries, with angles weighed as the solver does in a sketch of usual size."""
    evaluator = here.evaluator
    scales = np.where(evaluator.is_angular, evaluator.size / _USUAL_SIZE, 1.0)
    return here.entries * scales[evaluator.entry_rows]


class _SolverUnknowns:
    """The unknowns as Sketcher's solver has them: one for all slots that are held equal."""

    def __init__(self, system: System) -> None:
        self.count = len(system.free)
        #: For each slot, the lowest one that is held equal to it.
        self._leader = linked_slots(system, "equal")

    def matrix(self, evaluator: Evaluator, entries: Array) -> Triples:
        """An evaluator's Jacobian, with the entries of slots that are held equal summed."""
        leaders = self._leader[evaluator.entry_slots]
        rows, columns, places = merged_places(evaluator.entry_rows, leaders, self.count)
        values = np.bincount(places, entries, len(rows))
        kept = np.abs(values) > COLLAPSED
        return Triples(rows[kept], columns[kept], values[kept])

    def spread(self, columns: Array, values: Array) -> Array:
        """A motion of some unknowns as a motion of all slots."""
        motion = np.zeros(self.count)
        motion[columns] = values
        return motion[self._leader]


def _waypoints(jacobian: Array, row: int, solution: Array) -> Array:
    """Where the solver is after each of its steps, once a row's value has been raised by 1.

    The axes are the step, the variable, and the length of the first step.
    It starts with short steps down the gradient, which move only the edited row's own points, and
    triples their length until the rest can follow (Powell's dogleg method).
    """
    radius = _FIRST_STEPS.copy()
    at, found = np.zeros((len(solution), len(radius))), list[Array]()
    for _ in range(_MOST_STEPS):
        rest = solution[:, None] - at
        if found and (np.sqrt(_dots(rest, rest)) <= radius).all():
            break
        errors = jacobian @ at
        errors[row] -= 1.0
        downhill = -(jacobian.T @ errors)
        change = jacobian @ downhill
        lowest = downhill * _dots(downhill, downhill) / (_dots(change, change) + TINY)
        lowest *= np.minimum(1.0, radius / (np.sqrt(_dots(lowest, lowest)) + TINY))
        # From the lowest point on the gradient, go towards the solution while the radius allows.
        onward = rest - lowest
        a, b = _dots(onward, onward) + TINY, _dots(onward, lowest)
        c = np.maximum(radius**2 - _dots(lowest, lowest), 0.0)
        share = np.where(c > COLLAPSED * radius**2, (np.sqrt(b**2 + a * c) - b) / a, 0.0)
        at = at + lowest + np.minimum(share, 1.0) * onward
        found.append(at)
        radius = 3 * radius
    return np.array(found)


def _dots(a: Array, b: Array) -> Array:
    """The product of each pair of columns."""
    return np.einsum("ij,ij->j", a, b)
