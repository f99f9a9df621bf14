"""The equations that further constraints would have, in the slots of a system."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..dependence.linearisation import Linearisation
from ..numerics.arrays import Array, Row
from ..numerics.evaluation import Evaluator
from ..numerics.tolerances import COLLAPSED
from .equations import Equation, MalformedError, Writer
from .kinds import KINDS
from .model import Constraint
from .system import System


class Addition(NamedTuple):
    #: The weighted Jacobian's rows. Empty where the constraint cannot be written.
    rows: list[Row]
    #: By how many millimetres the position misses it.
    miss: float
    #: It is met, and needs no direction from points that lie on each other.
    holds: bool


class Additions:
    """Writing equations adds constant slots, so this works on a copy of the variables."""

    def __init__(self, system: System, position: Array) -> None:
        self._system = system
        self.variables = system.variables.copy()
        self.variables.values = position.tolist()
        self._position = position
        self._writer = Writer(self.variables, system.size)

    def equations(self, constraint: Constraint) -> list[Equation]:
        """None for a constraint that is malformed, or that brings an unknown of its own."""
        known = len(self.variables.free)
        try:
            equations = list(KINDS[constraint.kind].equations(self._writer, constraint))
        except MalformedError:
            return []
        return [] if any(self.variables.free[known:]) else equations

    def slots(self) -> tuple[Array, Array]:
        """The position with the constants that were added, and whether each slot is free."""
        position = np.append(self._position, self.variables.values[len(self._position) :])
        free = np.zeros(len(position), dtype=bool)
        free[: len(self._position)] = self._system.free
        return position, free

    def linearised(self, constraints: Iterable[Constraint]) -> list[Addition]:
        system = self._system
        written = list(map(self.equations, constraints))
        if not written:
            return []
        position, free = self.slots()
        evaluator = Evaluator([row for each in written for row in each], free, system.size)
        here = Linearisation(evaluator, position)
        misses = np.where(evaluator.is_angular, here.errors, here.errors / here.weights).tolist()
        is_met = np.abs(here.errors) <= 10 * system.tolerance
        holds = (is_met & (here.spans > COLLAPSED * system.size)).tolist()
        found, start = [], 0
        for equations in written:
            own = slice(start, start + len(equations))
            found.append(Addition(here.rows[own], math.hypot(*misses[own]), all(holds[own])))
            start = own.stop
        return found
