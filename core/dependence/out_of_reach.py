"""Conflicts that the Jacobian does not show, like the third side of too flat a triangle.

Such a row is independent wherever the other rows hold, yet its value cannot be reached. The
constraints at fault are found by solving fewer and fewer of them alone.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ..numerics.arrays import trimmed
from ..numerics.tolerances import SIGNIFICANT
from .attempts import Attempt, Attempts
from .placement import Placement
from .protocol import ConstraintSystem
from .verdicts import Stress

#: Past this many trial solves a conflict is reported as it stands: right, but maybe not minimal.
_MOST_TRIALS = 120
#: So few constraints are dropped one by one, as most groups of them hold one that is needed.
_FEW = 6


def unreachable_conflicts(
    system: ConstraintSystem, placement: Placement, known: list[Stress]
) -> Iterator[Stress]:
    """A conflict for each released constraint that is in none of the ``known`` ones.

    Its shares are the errors of a minimal set of constraints, at their nearest miss.
    """
    released = system.constraints_of(placement.released)
    explained = system.constraints_of(row for stress in known for row in stress.shares)
    unexplained = released - explained
    if not unexplained:
        return
    search, is_any_found = _ConflictSearch(system), bool(known)
    for number in (each for each in system.rows_of if each in unexplained):
        rows = (row for own in system.rows_of[number] for row in placement.released.get(own, ()))
        hint = system.constraints_of(rows) - released
        nearby = [each for each in search.by_distance(number) if each not in released]
        if stress := search.minimal_conflict(
            number, [each for each in nearby if each in hint], nearby
        ):
            is_any_found = True
            yield stress
    if not is_any_found:  # each can be met without the others
        number, *others = (each for each in system.rows_of if each in released)
        everything = others + [each for each in system.rows_of if each not in released]
        yield search.minimal_conflict(number, everything) or search.stress(
            [number, *everything], None
        )


class _ConflictSearch:
    """Finds minimal sets of constraints that cannot be met, by solving subsets alone."""

    def __init__(self, system: ConstraintSystem) -> None:
        self._system = system
        self._patient, self._quick = Attempts(system), Attempts(system, is_patient=False)
        self._users = defaultdict(list)
        for number in system.rows_of:
            for geo in self._system.elements_of(number):
                self._users[geo].append(number)

    def by_distance(self, number: int) -> list[int]:
        """The constraints that are tied to one through their elements, nearest first."""
        found, seen, visited = [number], {number}, set()
        for each in found:
            for geo in self._system.elements_of(each):
                if geo not in visited:
                    visited.add(geo)
                    found += [
                        other for other in dict.fromkeys(self._users[geo]) if other not in seen
                    ]
                    seen.update(self._users[geo])
        return found[1:]

    def _miss(self, constraints: list[int], attempts: Attempts) -> Attempt | None:
        """The failed attempt to meet these constraints alone; None if they can be met."""
        system = self._system
        if system.can_always_hold(constraints):
            return None
        attempt = attempts.attempt(system.drawn, [], system.rows_under(constraints))
        return None if attempt.is_met else attempt

    def minimal_conflict(self, number: int, *candidates: list[int]) -> Stress | None:
        """A minimal conflict of ``number`` with part of the first list that has one, if any has."""
        for members in candidates:
            if miss := self._miss([number, *members], self._patient):
                break
        else:
            return None
        # Patience is dear, and the quick search is nearly always right. Its result is checked.
        for attempts in (self._quick, self._patient):
            fewest = self._fewest(number, members, attempts)
            if fewest == members:
                break
            if confirmed := self._miss([number, *fewest], self._patient):
                return self.stress([number, *fewest], confirmed)
        return self.stress([number, *members], miss)

    def _fewest(self, number: int, members: list[int], attempts: Attempts) -> list[int]:
        """The members that are left once all are dropped without which the conflict stays.

        The farthest are tried first, in ever smaller groups.
        """
        group, trials = len(members), 0
        while group > 1 or not trials:
            group, end = (group + 1) // 2 if len(members) > _FEW else 1, len(members)
            trials += 1
            while end > 0 and trials < _MOST_TRIALS:
                start = max(0, end - group)
                fewer, end, trials = members[:start] + members[end:], start, trials + 1
                if self._miss([number, *fewer], attempts):
                    members = fewer
        return members

    def stress(self, members: list[int], miss: Attempt | None) -> Stress:
        """The conflict of these constraints, whose shares are their errors at the nearest miss."""
        system, shares = self._system, {}
        if miss and not miss.collapsed:
            errors = np.nan_to_num(miss.errors).tolist()
            shares = trimmed(
                dict(zip(system.rows_under(members), errors, strict=True)), SIGNIFICANT
            )
        # A constraint may be needed although the nearest miss satisfies it.
        unseen = set(members) - system.constraints_of(shares)
        shares |= {system.rows_of[number][-1]: SIGNIFICANT for number in sorted(unseen)}
        collapsed = miss.collapsed if miss else []
        return Stress(shares, "conflicting", is_out_of_reach=True, collapsed=collapsed)
