"""Turn a basis of stresses into one whose sets of constraints are small and minimal."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ..sketch.equations import NO_CONSTRAINT, Equation
from ..sketch.forms import Array
from .echelon import Combination, Echelon, largest

#: A row with less than this share of a stress takes no part in it.
_NO_PART = 1e-7


def trimmed(stress: Combination, noise: float = _NO_PART) -> Combination:
    """A stress without its noise, with a largest share of 1."""
    top = largest(stress)
    return {row: share / top for row, share in stress.items() if abs(share) > noise * top}


def owners(rows: Iterable[int], equations: Sequence[Equation]) -> frozenset[int]:
    """The numbers of the constraints that these rows belong to."""
    return frozenset(equations[row].owner for row in rows) - {NO_CONSTRAINT}


def minimal_stresses(
    fundamental: dict[int, Combination],
    equations: Sequence[Equation],
    rows_under: Callable[[Iterable[int]], list[int]],
) -> list[Combination]:
    """A basis of the same stresses, each with as few constraints as we can find.

    ``fundamental`` holds each stress under a row that is in no other. A stress of the result is
    minimal in its constraints unless the basis cannot do without it.
    """
    basis = {row: trimmed(stress) for row, stress in fundamental.items()}
    stresses = list(basis.values())
    if len(stresses) > 1:
        _shorten_in_pairs(stresses)
        for index, stress in enumerate(stresses):
            rows = sorted({*stress, *rows_under(owners(stress, equations))})
            rivals = [basis[row] for row in rows if row in basis]
            if len(rivals) > 1:
                stresses[index] = _smallest_exchange(index, stresses, rivals, equations)
    return sorted(stresses, key=lambda stress: (len(stress), sorted(stress)))


def _shorten_in_pairs(stresses: list[Combination]) -> None:
    """Subtract one stress from another for as long as that leaves fewer rows."""
    holders = defaultdict(set)
    for index, stress in enumerate(stresses):
        for row in stress:
            holders[row].add(index)
    pending = dict.fromkeys(sorted(range(len(stresses)), key=lambda index: -len(stresses[index])))
    while pending:
        index, _ = pending.popitem()
        tool = stresses[index]
        shared = Counter(other for row in tool for other in holders[row] if other != index)
        for other in sorted(other for other, count in shared.items() if 2 * count > len(tool)):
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
    return mixing[:, int(np.sum(strengths > _NO_PART)) :].T @ space


def _smallest_exchange(
    index: int,
    stresses: list[Combination],
    rivals: list[Combination],
    equations: Sequence[Equation],
) -> Combination:
    """A stress on fewer of the same constraints that can take the place of ``stresses[index]``.

    ``rivals`` span every stress on those constraints.
    """
    stress = stresses[index]
    members = owners(stress, equations)
    rows, space = _matrix(rivals)
    row_owners = np.array([equations[row].owner for row in rows])
    space = _vanishing(space, ~np.isin(row_owners, [NO_CONSTRAINT, *members]))
    if len(space) < 2:
        return stress
    for owner in dict.fromkeys(row_owners.tolist()):
        if owner in members and len(narrower := _vanishing(space, row_owners == owner)):
            space = narrower
    for shares in space:
        candidate = trimmed(dict(zip(rows, shares.tolist(), strict=True)))
        if owners(candidate, equations) < members and _is_new(candidate, index, stresses):
            return candidate
    return stress


def _is_new(candidate: Combination, index: int, stresses: list[Combination]) -> bool:
    """Whether a stress is independent of all ``stresses`` but the one at ``index``."""
    others = Echelon(stresses[:index] + stresses[index + 1 :])
    return others.add(candidate, 1e3 * _NO_PART)
