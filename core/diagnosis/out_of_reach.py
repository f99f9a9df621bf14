"""Conflicts that the Jacobian does not show, like the third side of too flat a triangle.

Such a row is independent wherever the other rows hold, yet its value cannot be reached. The
least-squares errors suggest which constraints are at fault, and solving them alone confirms it.
"""

import numpy as np

from ..sketch.evaluation import Evaluator
from ..sketch.system import System
from .circuits import owners, trimmed
from .echelon import Combination
from .placement import Placement, solve_from_drawing

#: Past this many trial solves a conflict is reported as it stands: right, but maybe not minimal.
_MOST_TRIALS = 150
#: The share given to a constraint that is needed although the nearest miss satisfies it.
_TOKEN_SHARE = 1e-3


def unreachable_stress(system: System, placement: Placement, row: int) -> Combination:
    """The errors, at their nearest miss, of a minimal set of constraints that cannot all hold."""
    equations = placement.evaluator.equations

    def errors_of(constraints: list[int]) -> Combination | None:
        rows = [*system.rows_under(constraints), *placement.guards]
        part = Evaluator([equations[each] for each in rows], system.free, system.size)
        solution = solve_from_drawing(system, part, [])
        if solution.error <= system.tolerance:
            return None
        return trimmed(dict(zip(rows, np.nan_to_num(solution.errors).tolist(), strict=True)), 1e-3)

    suspects = owners(placement.released[row], equations)
    members = [number for number in system.rows_of if number in suspects]
    errors, chunk = errors_of(members), 1
    if errors is None:
        members, errors = list(system.rows_of), trimmed(placement.released[row])
        chunk = max(1, len(members) // 2)

    trials = 0
    while chunk and trials < _MOST_TRIALS:
        start = 0
        while start < len(members) and trials < _MOST_TRIALS:
            fewer = members[:start] + members[start + chunk :]
            trials += 1
            if (remaining := errors_of(fewer)) is None:
                start += chunk
            else:
                members, errors = fewer, remaining
        chunk //= 2
    unseen = set(members) - owners(errors, equations)
    return errors | {system.rows_of[number][-1]: _TOKEN_SHARE for number in unseen}
