"""Whether a dependency survives a change of the dimensions."""

from functools import cached_property

import numpy as np

from ...dependence.linearisation import Linearisation
from ...numerics.least_squares import solve
from ...numerics.tolerances import NEW_ROW
from ...sketch.system import SketchAnalysis
from ..repairs import rank
from ..report import Evidence
from .argument import Argument

#: The trial moves an equation's points by at most these shares of their distance: enough to leave
#: a special position, and then less if the solver does not converge from there.
_CHANGES = (0.05, 0.005)
#: The trial is solved to so many rounding errors, so that its own error hides no dependence.
_ROUNDINGS = 10


class Genericity:
    """Tests the dependencies of one sketch at other values of its dimensions."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._analysis = analysis

    def holds_for(self, argument: Argument, evidence: Evidence) -> bool:
        """Whether an argument's constraints are dependent at other dimensions too."""
        dependent = argument.dependent
        system, here = self._analysis.system, self._analysis.here
        if evidence != "position":
            return True
        if any(stress.is_out_of_reach for stress in dependent.stresses):
            return not system.evaluator.is_dimension[system.rows_under(dependent.constraints)].any()
        if not here.curved_rows(dependent.rows):
            return True
        there, goals = self._at_other_dimensions, argument.derivation.goals
        rows = system.rows_under([argument.blamed, *argument.premises])
        before = rank([there.rows[row] for row in rows if row not in goals], NEW_ROW)
        return rank([there.rows[row] for row in rows], NEW_ROW) < before + len(goals)

    @cached_property
    def _at_other_dimensions(self) -> Linearisation:
        """The Jacobian at a random nearby shape that keeps all constraints but the dimensions.

        If no such shape is found, it is the Jacobian where the sketch stands.
        """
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
        for share in _CHANGES:
            solution = solve(relations, here.position + share * shake, _ROUNDINGS * system.rounding)
            if solution.error <= system.tolerance:
                return Linearisation(system.evaluator, solution.position)
        return here
