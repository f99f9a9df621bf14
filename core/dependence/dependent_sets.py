"""From stresses to the minimal sets of constraints that the report lists."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..numerics.arrays import Array, trimmed
from ..numerics.echelon import Echelon, Steps
from ..numerics.null_space import RandomMotions
from ..numerics.tolerances import NEW_ROW, TOLERANCE
from .analysis import Analysis
from .linearisation import Curvature
from .protocol import ConstraintSystem
from .verdicts import Stress, Verdict

_GRAVITY: dict[Verdict, int] = {"conflicting": 0, "redundant": 1, "singular": 2}
_MOST_DIRECTIONS = 24
#: Tracing a direction costs as much as the set is large. So many random ones stand for all.
_MOST_TRACED = 4
#: Curvature comes from finite differences. Its errors would be traced through the whole sketch.
_CURVATURE_ERROR = 1e-9


@dataclass(frozen=True)
class DependentSet:
    kind: Verdict
    constraints: tuple[int, ...]
    #: Several where the same constraints depend on each other in x and in y, say.
    stresses: tuple[Stress, ...]

    @property
    def rows(self) -> set[int]:
        return {row for stress in self.stresses for row in stress.shares}

    def implied_count(self, rows: range) -> int:
        """How many of one constraint's equations follow from the rest of the set."""
        shares = [[stress.shares.get(row, 0.0) for row in rows] for stress in self.stresses]
        return 1 if len(shares) == 1 else int(np.linalg.matrix_rank(shares, tol=TOLERANCE))


def dependent_sets(analysis: Analysis[ConstraintSystem]) -> list[DependentSet]:
    """The gravest first. A set that is not minimal is listed only if nothing else is as grave."""
    groups: defaultdict[frozenset[int], list[Stress]] = defaultdict(list)
    for stress in analysis.stresses:
        if members := analysis.constraints_of(stress):
            groups[members].append(stress)
    found = []
    for members, stresses in groups.items():
        kind = min((stress.kind for stress in stresses), key=_GRAVITY.__getitem__)
        found.append(DependentSet(kind, tuple(sorted(members)), tuple(stresses)))
    found.sort(key=lambda each: (_GRAVITY[each.kind], each.constraints))
    minimal = [each for each in found if all(stress.is_minimal for stress in each.stresses)]
    is_gravest_listed = not found or (bool(minimal) and minimal[0].kind == found[0].kind)
    return minimal if is_gravest_listed else [found[0], *minimal]


def forcing_constraints(
    analysis: Analysis[ConstraintSystem], dependent: DependentSet
) -> tuple[int, ...]:
    """The further constraints that hold the sketch where this set is dependent.

    On its own, the set could leave that position along the directions in which its stress is
    curved. The answer is whatever else forbids those directions.
    """
    here = analysis.here
    curved = [s for s in dependent.stresses if here.curved_rows(s.shares) and not s.is_out_of_reach]
    if not curved or len(dependent.constraints) == len(analysis.system.rows_of):
        return ()
    rows = analysis.system.rows_under(dependent.constraints)
    equations = here.evaluator.equations
    slots = {slot for row in rows for slot in equations[row].slots if here.evaluator.free[slot]}
    alone = RandomMotions(Echelon([here.rows[row] for row in rows]), sorted(slots))

    blamed: set[int] = set()
    for stress in curved:
        curvature = here.curvature(stress.shares, alone, _MOST_DIRECTIONS)
        if curvature is None:
            continue
        for steps in _forbidden_directions(analysis, curvature):
            blamed.update(trimmed(analysis.unblocked.combination(steps, _CURVATURE_ERROR), NEW_ROW))

    numbers = set(analysis.system.constraints_of(row for row in blamed if row < len(equations)))
    for row in blamed & analysis.hidden_by.keys():
        numbers |= analysis.constraints_of(analysis.hidden_by[row])
    return tuple(sorted(numbers.difference(dependent.constraints)))


def _forbidden_directions(
    analysis: Analysis[ConstraintSystem], curvature: Curvature
) -> Iterator[Steps]:
    """Rows of the curvature that the Jacobian implies, as the steps that reduce them to nothing."""
    mixtures = _implied_mixtures(analysis, curvature)
    if len(mixtures) > _MOST_TRACED:
        mixtures = np.random.default_rng(0).normal(size=(_MOST_TRACED, len(mixtures))) @ mixtures
    lengths = np.linalg.norm(curvature.rows, axis=0)
    for mixture in mixtures:
        row, length = curvature.row(mixture / lengths)
        scaled = {slot: length * value for slot, value in row.items()}
        yield analysis.unblocked.reduce(scaled, _CURVATURE_ERROR)[1]


def _implied_mixtures(analysis: Analysis[ConstraintSystem], curvature: Curvature) -> Array:
    """A basis of those combinations of the curvature's unit rows that the Jacobian implies."""
    echelon, axes = analysis.unblocked, np.eye(len(curvature.values))
    if not echelon.free_among(analysis.here.free_slots):
        return axes  # Where nothing moves, every row is implied.
    reduced = [echelon.reduce(curvature.row(axis)[0], _CURVATURE_ERROR)[0] for axis in axes]
    free = sorted({slot for left in reduced for slot in left})
    lefts = np.array([[left.get(slot, 0.0) for slot in free] for left in reduced])
    strengths, mixtures = np.linalg.eigh(lefts @ lefts.T)
    return mixtures.T[strengths < NEW_ROW**2]
