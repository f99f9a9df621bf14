"""Turn a basis of stresses into one whose sets of constraints are small and minimal."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, Combination, trimmed
from ..numerics.echelon import Echelon
from ..numerics.tolerances import DEPENDENT
from .protocol import NO_CONSTRAINT, ConstraintSystem


def minimal_stresses(
    fundamental: dict[int, Combination], system: ConstraintSystem
) -> list[tuple[Combination, bool]]:
    """A basis of the same stresses, shortest first, and whether each is minimal in constraints.

    ``fundamental`` holds each stress under a row that is in no other. Rarely the basis needs a
    stress that is not minimal: other equations of some of its constraints are dependent already.
    """
    basis = {row: trimmed(stress) for row, stress in fundamental.items()}
    stresses = list(basis.values())
    are_minimal = [True] * len(stresses)
    if len(stresses) > 1:
        _shorten_in_pairs(stresses)
        exchanges = _Exchanges(stresses)
        for index, stress in enumerate(stresses):
            rows = sorted({*stress, *system.rows_under(system.constraints_of(stress))})
            rivals = [basis[row] for row in rows if row in basis]
            if smaller := _on_fewer_constraints(stress, rivals, system):
                new = next((each for each in smaller if exchanges.replace(index, each)), None)
                stresses[index], are_minimal[index] = new or stress, new is not None
    pairs = zip(map(_in_standard_form, stresses), are_minimal, strict=True)
    return sorted(pairs, key=lambda pair: (len(pair[0]), list(pair[0])))


def _in_standard_form(stress: Combination) -> Combination:
    """With rising rows and a positive first share, so that nothing hangs on how it was found."""
    rows = sorted(stress)
    sign = 1 if stress[rows[0]] > 0 else -1
    return {row: sign * stress[row] for row in rows}


class _Exchanges:
    """Replaces the stresses of a basis one by one, with one elimination for all (product form)."""

    def __init__(self, basis: Sequence[Combination]) -> None:
        self._first = list(basis)
        #: Each place that was taken, and its new stress in terms of the basis just before.
        self._done: list[tuple[int, Combination]] = []

    @cached_property
    def _echelon(self) -> Echelon:
        echelon = Echelon(self._first)
        for index in list(echelon.leftovers):
            echelon.refresh(index)
            if echelon.leftovers[index]:
                echelon.promote(index)
        return echelon

    def replace(self, index: int, stress: Combination) -> bool:
        """Put a stress in the place of another, if that leaves a basis."""
        shares = self._echelon.combination(self._echelon.reduce(stress)[1])
        for place, new in self._done:
            if factor := shares.pop(place, 0.0) / new[place]:
                for other, share in new.items():
                    shares[other] = shares.get(other, 0.0) - factor * share
                shares[place] = factor
        if abs(shares.get(index, 0.0)) <= 1e3 * DEPENDENT:
            return False
        self._done.append((index, shares))
        return True


def _shorten_in_pairs(stresses: list[Combination]) -> None:
    """Subtract one stress from another for as long as that leaves fewer rows."""
    holders: defaultdict[int, set[int]] = defaultdict(set)
    for index, stress in enumerate(stresses):
        for row in stress:
            holders[row].add(index)
    pending = dict.fromkeys(sorted(range(len(stresses)), key=lambda index: -len(stresses[index])))
    while pending:
        index, _ = pending.popitem()
        tool = stresses[index]
        # Whatever shares over half of its rows shares one of the rarer half, which skips any hub.
        rarer = sorted(map(holders.__getitem__, tool), key=len)[: (len(tool) + 1) // 2]
        for other in sorted(set().union(*rarer) - {index}):
            if 2 * len(tool.keys() & stresses[other].keys()) <= len(tool):
                continue
            shorter = _cancelled(stresses[other], tool)
            if len(shorter) < len(stresses[other]):
                for row in stresses[other]:
                    holders[row].discard(other)
                for row in shorter:
                    holders[row].add(other)
                stresses[other] = shorter
                pending[other] = None


def _cancelled(stress: Combination, tool: Combination) -> Combination:
    """The stress less the multiple of ``tool`` that cancels most of its rows."""
    ratios = sorted(stress[row] / share for row, share in tool.items() if row in stress)
    # To gain anything, over half of the shared rows must agree, so the median is one of them.
    factor = ratios[len(ratios) // 2]
    combined = dict(stress)
    for row, share in tool.items():
        combined[row] = combined.get(row, 0.0) - factor * share
    return trimmed(combined)


def _matrix(stresses: Sequence[Combination]) -> tuple[list[int], Array]:
    rows = sorted({row for stress in stresses for row in stress})
    return rows, np.array([[stress.get(row, 0.0) for row in rows] for stress in stresses])


def _vanishing(space: Array, columns: Array) -> Array:
    """The combinations of the rows of ``space`` that are zero in the chosen columns."""
    if not columns.any():
        return space
    part = space[:, columns]
    mixing, strengths, _ = np.linalg.svd(part, full_matrices=part.shape[1] < len(part))
    return mixing[:, int(np.sum(strengths > DEPENDENT)) :].T @ space


def _on_fewer_constraints(
    stress: Combination, rivals: list[Combination], system: ConstraintSystem
) -> list[Combination]:
    """The stresses on a minimal part of this one's constraints; none if it is minimal itself.

    ``rivals`` span every stress on those constraints.
    """
    if len(rivals) < 2:
        return []
    members = system.constraints_of(stress)
    rows, space = _matrix(rivals)
    row_owners = np.array([system.owners[row] for row in rows])
    space = _vanishing(space, ~np.isin(row_owners, [NO_CONSTRAINT, *members]))
    if len(space) < 2:
        return []
    for owner in dict.fromkeys(row_owners.tolist()):
        if owner in members and len(narrower := _vanishing(space, row_owners == owner)):
            space = narrower
    candidates = [trimmed(dict(zip(rows, shares, strict=True))) for shares in space.tolist()]
    return [each for each in candidates if system.constraints_of(each) < members]
