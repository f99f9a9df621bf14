"""Warn where a modest edit of a dimension would flip the sketch to a mirror solution.

The solver moves the edited dimension's points first. If that carries an unsigned measure through
zero before the rest can follow, it ends in the solution on the other side.
"""

import math
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import COLLAPSED, TINY
from ...sketch import forms
from ...sketch.kinds import record
from ...sketch.model import H_AXIS, ORIGIN, UNUSED, V_AXIS, Constraint
from ...sketch.system import SketchAnalysis
from ..report import Flip
from ..words.wording import Wording
from .dogleg import waypoints
from .flip_words import dimension_edit, turning_over
from .sides import Side, Sides
from .solver_unknowns import SolverUnknowns, scaled_entries

#: An edit is modest if it multiplies or divides the value by at most this.
_MODEST = 3.0
#: Only the dimensions most at risk are looked at closely, and only this many rows around each.
_MOST_SUSPECTS = 5
_MOST_ROWS = 48


class _Crossing(NamedTuple):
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
    crossings = filter(None, map(search.first_crossing, suspects))
    mildest: dict[int, _Crossing] = {}
    for each in sorted(crossings, key=lambda each: round(abs(math.log(each.factor)), 6)):
        mildest.setdefault(each.side.row, each)
    return tuple(_flip(words, analysis, each) for each in mildest.values())


def _is_size(constraint: Constraint) -> bool:
    """A distance from the axes is a place, not a size: no edit is modest in proportion to it."""
    if not record(constraint).is_length or not constraint.value:
        return False
    if record(constraint).measures == "distance" and ORIGIN in constraint.refs:
        return True
    is_coordinate = bool(constraint.first.pos) and constraint.second.geo == UNUSED
    return not is_coordinate and all(ref.geo not in (H_AXIS, V_AXIS) for ref in constraint.refs)


class _FlipSearch:
    def __init__(self, analysis: SketchAnalysis, sides: Sides) -> None:
        system, position = analysis.system, analysis.position
        self.analysis, self.unknowns, self.sides = analysis, SolverUnknowns(system), sides
        measures = sides.measures(system)
        self.jacobian = self.unknowns.matrix(system.evaluator, scaled_entries(analysis.here))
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
        risky = np.flatnonzero((risk > 0.9) & self.analysis.system.evaluator.is_dimension)
        return risky[np.argsort(-risk[risky].round(6), kind="stable")].tolist()

    def first_crossing(self, edited: int) -> _Crossing | None:
        rows, columns = self.jacobian.around(edited, _MOST_ROWS)
        jacobian = self.jacobian.excerpt(rows, columns)
        responses = _shortest_responses(jacobian)
        near = np.flatnonzero((self.sides.rows == rows[1:, None]).any(axis=0))
        # Each measure as a share of what it is now, for an edit that doubles the value.
        value = self.analysis.system.equations[edited].value
        gradients = self.gradients.excerpt(near, columns) / self.measures[near, None]
        path = value * gradients @ waypoints(jacobian, 0, responses[:, 0])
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
        for _, index, factor in sorted(found)[:3]:
            side = self.sides[near[index]]
            response = responses[:, rows.tolist().index(side.row)]
            rate = float(gradients[index] @ response)
            if abs(rate * self.measures[near[index]]) > 0.1:
                mirror = self.unknowns.spread(columns, -2 * response / rate)
                if self._is_solution(mirror, side):
                    return _Crossing(float(factor), edited, side)
        return None

    def _is_solution(self, mirror: Array, side: Side) -> bool:
        """Whether the other constraints accept the mirror image, as signed angles do not."""
        position = self.analysis.position + mirror
        if side.measure.form is forms.DISTANCE:
            (ax, ay), (bx, by) = mirror[list(side.measure.slots)].reshape(2, 2)
            (px, py), (qx, qy) = position[list(side.measure.slots)].reshape(2, 2)
            # Only where its direction is held does a length reverse rather than swing round.
            if abs(complex(bx - ax, by - ay) / complex(qx - px, qy - py) - 2) > 0.1:
                return False
        system = self.analysis.system
        far = system.evaluator.angles_off_by(3.0, position).tolist()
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


def _flip(words: Wording, analysis: SketchAnalysis, crossing: _Crossing) -> Flip:
    edited = analysis.system.owners[crossing.edited]
    value = words.sketch.constraints[edited - 1].value
    beyond = value * crossing.factor
    edit = dimension_edit(words, edited, beyond - value)
    unsigned, names, text = turning_over(words, analysis, edit, crossing.side)
    return Flip(edited, beyond, (unsigned,), names, text)
