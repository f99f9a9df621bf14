"""Which constraint of each dependent set its explanation is about.

No two findings may justify each other in a circle, as "A follows from B" beside "B follows from A"
would.
"""

from collections import defaultdict
from collections.abc import Sequence

from ...dependence.dependent_sets import DependentSet
from ...sketch.joints import is_joint
from ...sketch.system import SketchAnalysis
from ..report import Repair
from .argument import Argument


class Blame:
    def __init__(self, analysis: SketchAnalysis) -> None:
        self._system = analysis.system
        self._released = analysis.placement.released
        #: For each constraint that is blamed, those from which it is said to follow.
        self._follows_from: defaultdict[int, set[int]] = defaultdict(set)

    def candidates(self, dependent: DependentSet, repairs: Sequence[Repair]) -> list[int]:
        """Best first: what the drawing breaks, then what the repairs change, in their order."""
        system = self._system
        broken = system.constraints_of(dependent.rows.intersection(self._released))
        broken = broken or system.constraints_of(self._released).intersection(dependent.constraints)
        places: dict[int, int] = {}
        for place, repair in enumerate(repairs):
            for number in changed_by(repair):
                places.setdefault(number, place)

        def order(number: int) -> tuple[int, bool, bool, int]:
            rows = system.rows_of[number]
            is_joint_ = is_joint(system.sketch.constraints[number - 1])
            is_partial = len(rows) > 1 and dependent.implied_count(rows) < len(rows)
            return places.get(number, len(repairs)), is_joint_, is_partial, -number

        is_conflict = dependent.kind == "conflicting" and broken
        return sorted(broken if is_conflict else dependent.constraints, key=order)

    def closes_circle(self, argument: Argument) -> bool:
        queue, seen = list(argument.premises), set(argument.premises)
        for number in queue:
            fresh = self._follows_from.get(number, set()) - seen
            seen |= fresh
            queue += fresh
        return argument.blamed in seen

    def accept(self, argument: Argument) -> None:
        if argument.dependent.kind == "redundant":
            self._follows_from[argument.blamed].update(argument.premises)


def changed_by(repair: Repair) -> tuple[int, ...]:
    return (*repair.remove, *repair.make_reference, *(number for number, _ in repair.set_value))
