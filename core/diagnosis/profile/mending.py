"""Which candidates are tried for each defect, in which order, and for how long."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ...trials import as_repair
from ..report import Repair
from .candidate import Candidate, Profile
from .checking import CheckedRepair, check_drawing, check_solved
from .defects import Defect, unseen_length
from .joining import bridged, gap_closings, is_wide, joined_where_they_meet
from .removing import (
    deleted_outright,
    made_construction,
    uncrossings,
    without_copies,
    without_tiny,
)
from .trimming import Arrangement, cut_at_axis, trimmings

#: A check costs about as much as this many further elements and constraints would, ...
_OVERHEAD = 30
#: ... and a look at the drawing alone this share of a check.
_DRAWING_CHECK = 0.2
#: A repair that loses so many times the length that another one does comes last.
_DRASTIC = 5


class RepairSearch:
    """Finds checked repairs for the defects of a profile, until its budget is used up.

    ``budget`` is the number of elements and constraints that the checks may solve in all. However
    large the sketch, there are ``tries`` checks for its first repair.
    """

    def __init__(self, profile: Profile, budget: float, tries: int, most: int) -> None:
        self._profile = profile
        size = _OVERHEAD + len(profile.sketch.geometry) + len(profile.sketch.constraints)
        self._checks = budget / size
        self._tries = tries
        #: The most repairs for one defect.
        self._most = most

    @property
    def _may_check(self) -> bool:
        """Whether the budget allows another check on a solved copy."""
        return self._checks + self._tries > 0

    @cached_property
    def _arrangement(self) -> Arrangement:
        return Arrangement(self._profile.wiring)

    def all_at_once(self, defects: Sequence[Defect]) -> Repair | None:
        """One repair for several gaps, duplicates, tiny edges or unjoined ends."""
        found = self._first_passing(self._usual_candidates(defects), defects)
        return found.repair if found else None

    def repairs(self, defect: Defect) -> tuple[Repair, ...]:
        """The repairs of one defect, best first."""
        found: list[CheckedRepair] = []
        for variants in self._candidate_groups(defect) if self._may_check else ():
            if one := self._first_passing(variants, [defect]):
                found.append(one)
            if len(found) >= self._most or not self._may_check:
                break
        if defect.cause == "duplicate":
            # Where two loops share a side, it takes both edges to leave one loop.
            found.sort(key=lambda each: each.left)
        return tuple(each.repair for each in found)

    def _first_passing(
        self, variants: Iterable[Candidate], targets: Sequence[Defect]
    ) -> CheckedRepair | None:
        """The first variant that passes on a solved copy. It stops at a conflict or the budget."""
        for candidate in variants if self._may_check else ():
            self._checks -= 1
            if found := check_solved(candidate, targets):
                self._tries = 0
                return found
            # The other variants would meet the same conflict, which is slow to analyse.
            if candidate.has_conflicted or not self._may_check:
                break
        return None

    def _usual_candidates(self, defects: Sequence[Defect]) -> Iterator[Candidate]:
        """The variants of the usual repair for defects of one cause, the likeliest first."""
        profile, cause = self._profile, defects[0].cause
        if cause == "gap":
            yield from gap_closings(profile, defects)
        elif cause == "unjoined":
            yield joined_where_they_meet(profile, defects)
        elif cause == "tiny":
            for moves_ends in (True, False):
                yield without_tiny(profile, defects, moves_ends=moves_ends)
        elif cause == "duplicate":
            pairs = [(each.edges[0], each.edges[1]) for each in defects]
            for originals in (dict(pairs), {b: a for a, b in pairs}):
                if min(originals) >= 0:
                    yield from self._ranked([without_copies(profile, originals)], defects)

    def _candidate_groups(self, defect: Defect) -> Iterator[Iterable[Candidate]]:
        """The ways to mend a defect, best first. Each is a group of variants, and yields one."""
        profile, usual = self._profile, self._usual_candidates([defect])
        if defect.cause == "gap":
            bridge = [bridged(profile, defect)]
            if not is_wide(profile, defect):
                yield usual
                if defect.size > unseen_length(profile.wiring):
                    yield bridge
            else:
                yield from (bridge, usual)
            # An open wire beside closed ones may be a helper that was left in the profile.
            if profile.wiring.loops and defect.size > unseen_length(profile.wiring):
                yield self._ranked(self._whole_wires(defect), [defect])
        elif defect.cause in ("unjoined", "tiny"):
            yield usual
        elif defect.cause == "duplicate":
            yield usual
            for geos in (defect.edges[:1], defect.edges):
                if min(geos) >= 0:
                    yield self._ranked([made_construction(profile, geos)], [defect])
        elif defect.cause == "stray" and min(defect.edges) >= 0:
            yield self._ranked([made_construction(profile, defect.edges)], [defect])
            yield self._ranked([deleted_outright(profile, defect.edges)], [defect])
        elif defect.cause == "axis":
            yield self._ranked(cut_at_axis(profile, defect), [defect])
        else:
            yield from ([each] for each in self._ranked(self._cuts(defect), [defect]))

    def _cuts(self, defect: Defect) -> Iterator[Candidate]:
        """The candidates that take something out where edges cross, branch, overlap or end."""
        if defect.cause == "crossing":
            yield from uncrossings(self._profile, defect)
        if defect.cause != "open end":
            yield from trimmings(self._profile, self._arrangement, defect)
        yield from self._whole_wires(defect)

    def _whole_wires(self, defect: Defect) -> Iterator[Candidate]:
        """The candidates that each turn one whole wire of a defect into construction geometry."""
        wires = self._profile.wiring.wires
        for wire in dict.fromkeys(map(wires.find, defect.edges)):
            if min(wires.members(wire)) >= 0:
                yield made_construction(self._profile, wires.members(wire))

    def _ranked(
        self, candidates: Iterable[Candidate], targets: Sequence[Defect]
    ) -> Iterator[Candidate]:
        """The candidates that mend the drawing: fewest defects left first, then least lost."""
        passed, seen = [], set()
        for candidate in candidates:
            repair = as_repair(self._profile.sketch, candidate.edit, candidate.text)
            if repair not in seen and self._may_check:
                seen.add(repair)
                self._checks -= _DRAWING_CHECK
                if (left := check_drawing(candidate, targets)) is not None:
                    passed.append((candidate, left))
        least = min((candidate.lost_length for candidate, _ in passed), default=0.0)

        def cost(entry: tuple[Candidate, int]) -> tuple[float, ...]:
            candidate, left = entry
            # Giving up a whole shape also rids the sketch of its other faults, but is no mend.
            is_shape = len(candidate.edit.make_construction) > 2 and not candidate.edit.trim
            is_drastic = is_shape and candidate.lost_length > _DRASTIC * least
            rough_length = round(candidate.lost_length / self._profile.wiring.size, 2)
            return is_drastic, left, rough_length, len(candidate.edit.trim), candidate.lost_length

        yield from (candidate for candidate, _ in sorted(passed, key=cost))
