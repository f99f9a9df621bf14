"""Whether a dependency survives a change of the dimensions."""

from functools import cached_property

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.least_squares import solve
from ...numerics.tolerances import NEW_ROW
from ...sketch.system import SketchAnalysis
from ..repairs.trial import rank
from ..report import Evidence
from .argument import Argument

#: The trial moves an equation's points by at most this share of their distance.
_CHANGE = 0.05


class Genericity:
    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis

    def holds_for(self, argument: Argument, evidence: Evidence) -> bool:
        dependent = argument.dependent
        system, here = self._analysis.system, self._analysis.here
        if evidence != "position":
            return True
        if any(stress.is_out_of_reach for stress in dependent.stresses):
            return not system.evaluator.is_dimension[system.rows_under(dependent.constraints)].any()
        if not here.curved_rows(dependent.rows):
            return True
        there, goals = self._elsewhere, argument.derivation.goals
        rows = system.rows_under([argument.blamed, *argument.premises])
        before = rank([there.rows[row] for row in rows if row not in goals], NEW_ROW)
        return rank([there.rows[row] for row in rows], NEW_ROW) < before + len(goals)

    @cached_property
    def _elsewhere(self) -> Linearisation:
        """The sketch solved with other values for all its dimensions."""
        analysis = self._analysis
        system, here = analysis.system, analysis.here
        free = system.free.copy()
        free[[slot for _, slot in analysis.held.pins.values()]] = False
        rows = np.flatnonzero(~system.evaluator.is_dimension).tolist()
        relations = system.evaluator.only(
            [row for row in rows if row not in analysis.placement.released], free
        )
        reach = np.full(len(free), system.size)
        np.minimum.at(reach, system.evaluator.entry_slots, here.spans[system.evaluator.entry_rows])
        shake = np.random.default_rng(0).uniform(-1, 1, len(free)) * reach * free
        shake *= system.evaluator.mobility(here.position)
        for share in (_CHANGE, _CHANGE / 10):
            solution = solve(relations, here.position + share * shake, 10 * system.rounding)
            if solution.error <= system.tolerance:
                return Linearisation(system.evaluator, solution.position)
        return here
