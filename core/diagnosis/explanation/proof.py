"""Turn the sums that a deduction found into a list of short steps."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from ...numerics.arrays import largest
from ...numerics.tolerances import NEW_ROW
from ...sketch.variables import SIZE
from .deduction import Fact, Premise, PremiseSum
from .quantities import Quantities, combined, effort_to_read, measures_in

#: A sum of more terms is cut into steps, wherever a part of it can be put in words.
_MOST_TERMS = 4
#: The search for such a part starts from so many terms, which bounds its cost on a long sum.
_MOST_STARTS = 12
#: A part that is harder to read than this stays in the sum.
_MOST_EFFORT = 6
#: Past this many such steps, more of them only make the derivation longer, and no clearer.
_MOST_PARTS = 20
#: Parts whose multiples agree to so many decimals are one step.
_DECIMALS = 6


@dataclass(eq=False)
class ProofStep:
    """One fact, with the rows and earlier steps from which it follows."""

    #: None in the last step, which states the clash or the repetition.
    fact: Fact | None
    #: The rows that it cites, joints aside, and the earlier steps.
    rows: dict[int, None] = field(default_factory=dict)
    after: dict["ProofStep", None] = field(default_factory=dict)
    #: The points that it speaks of. The joints between them are among its reasons.
    points: list[int] = field(default_factory=list)
    #: Those of them on which its fact is stated.
    subjects: list[int] = field(default_factory=list)
    #: It measures from the deduction's frame.
    is_framed: bool = False


class Proof:
    """Builds the steps of one derivation. Each fact gets one step, however often it is cited."""

    def __init__(self, quantities: Quantities) -> None:
        self._quantities = quantities
        self._steps: dict[Fact, ProofStep] = {}
        self._partial_sums: dict[frozenset[tuple[Premise, float]], Premise] = {}

    def ending_in(self, sums: Iterable[PremiseSum], points: Iterable[int]) -> list[ProofStep]:
        """The steps in their order. The last follows from ``sums``, and speaks of ``points``."""
        last = ProofStep(None, points=list(points))
        for each in sums:
            self._cite(last, self._shortened(each))
        if len(last.after) == 1 and not last.rows:
            # It would only repeat the step before.
            only, _ = last.after.popitem()
            self._absorb(last, only)
        ordered: dict[ProofStep, None] = {}
        pending = [last]
        while pending:
            if missing := [each for each in pending[-1].after if each not in ordered]:
                pending += reversed(missing)
            else:
                ordered[pending.pop()] = None
        return list(ordered)

    def _cite(self, step: ProofStep, premises: Iterable[Premise]) -> None:
        """Add the rows, points and earlier steps behind some premises to a step's reasons."""
        quantities = self._quantities
        for premise in premises:
            step.rows.update(dict.fromkeys(premise.rows))
            step.points += (p for row in premise.rows for p in quantities.layout.points_of(row))
            step.points += (point for chord in premise.chords for point in quantities.ends[chord])
            for earlier in map(self._step_for, premise.facts):
                step.is_framed |= earlier.is_framed
                if self._is_trivial(earlier):
                    self._absorb(step, earlier)
                else:
                    step.after[earlier] = None
                    step.points += earlier.subjects

    def _absorb(self, step: ProofStep, earlier: ProofStep) -> None:
        """Give a step the reasons of an earlier one, which then need not be shown."""
        step.rows.update(earlier.rows)
        step.after.update(earlier.after)
        step.points += earlier.points

    def _step_for(self, fact: Fact) -> ProofStep:
        """The step that proves a fact. It is built on first use, with the steps before it."""
        if fact not in self._steps:
            step = ProofStep(fact, is_framed=fact.kind == "frame")
            for each in fact.sums:
                self._cite(step, each if fact.kind == "regular" else self._shortened(each))
            step.subjects = self._subjects(fact, step.points)
            step.points += step.subjects
            self._steps[fact] = step
        return self._steps[fact]

    def _subjects(self, fact: Fact, named: list[int]) -> list[int]:
        """The points that a fact is about. Of coincident ones, those in ``named`` are preferred."""
        quantities = self._quantities
        roles, find = quantities.layout.roles, quantities.joints.find
        variables = [variable for functional in fact.functionals for variable in functional]
        chords = [
            *fact.chords,
            *(quantities.chord_of[v] for v in variables if v in quantities.chord_of),
        ]
        slots = (variable for variable in variables if variable not in quantities.chord_of)
        merged = dict.fromkeys(slot - roles[slot] for slot in slots if roles[slot] < SIZE)
        named_as = {find(point): point for point in reversed(named)}
        ends = [point for chord in chords for point in quantities.ends[chord]]
        return ends + [named_as.get(point, point) for point in merged]

    def _shortened(self, total: PremiseSum) -> list[Premise]:
        """The premises of a sum, after parts of a long one are replaced by steps of their own."""
        terms = dict(total)
        while self._reason_count(terms) > _MOST_TERMS and len(self._partial_sums) < _MOST_PARTS:
            if not (part := self._nameable_part(terms)):
                break
            functional = combined(*((share, each.functional) for each, share in part.items()))
            scale = largest(functional)
            # A part and its negative are one step.
            unit = math.copysign(scale, functional[min(functional)])
            key = frozenset((each, round(share / unit, _DECIMALS)) for each, share in part.items())
            if key not in self._partial_sums:
                scaled = combined((1 / scale, functional))
                self._partial_sums[key] = Premise(
                    scaled, facts=(Fact("linear", [scaled], (), [part]),)
                )
            premise = self._partial_sums[key]
            variable = max(functional, key=lambda each: abs(functional[each]))
            share = terms.pop(premise, 0.0) + functional[variable] / premise.functional[variable]
            rest = {each: own - part.get(each, 0.0) for each, own in terms.items()}
            terms = {k: v for k, v in ({premise: share} | rest).items() if abs(v) > NEW_ROW}
        return list(terms)

    def _nameable_part(self, terms: PremiseSum) -> PremiseSum | None:
        """The part of a sum that is easiest to put in words, or None if none is easy enough.

        From each of several starts, it greedily adds the exact term that cancels most.
        """
        exact = [each for each in terms if each.is_exact]
        users = defaultdict(list)
        for premise in exact:
            for variable in premise.functional:
                users[variable].append(premise)
        best, least = None, (_MOST_EFFORT + 1.0, 0)
        for start in exact[:_MOST_STARTS]:
            part = {start: terms[start]}
            functional = combined((terms[start], start.functional))
            while (weight := self._reason_count(part)) <= _MOST_TERMS + 1 and len(part) < len(
                terms
            ):
                spent = sum(abs(terms[each] - share) <= NEW_ROW for each, share in part.items())
                if weight > 1 and spent > 1 and functional:
                    effort = effort_to_read(measures_in(self._quantities, functional))
                    if (score := (effort + (weight > _MOST_TERMS), -weight)) < least:
                        best, least = dict(part), score
                shares = {
                    each: _cancelling(
                        -functional[variable] / each.functional[variable], terms[each]
                    )
                    for variable in functional
                    for each in users[variable]
                    if each not in part
                }
                sums = {
                    each: combined((1, functional), (shares[each], each.functional))
                    for each in shares
                }
                if not sums:
                    break
                chosen = min(sums, key=lambda each: len(sums[each]))
                part[chosen] = shares[chosen]
                functional = sums[chosen]
            if least <= (1, 1 - _MOST_TERMS):
                break
        return best

    def _cited(self, rows: Iterable[int]) -> frozenset[int]:
        """The constraints of some rows. That an arc's ends lie on it counts as no reason."""
        return self._quantities.layout.system.constraints_of(rows)

    def _reason_count(self, terms: Collection[Premise]) -> int:
        """How many constraints and earlier facts some premises cite."""
        facts = {fact for each in terms for fact in each.facts}
        return len(facts) + len(self._cited(row for each in terms for row in each.rows))

    def _is_trivial(self, step: ProofStep) -> bool:
        """Whether a step is too plain to show: a frame, or what one reason says outright."""
        is_plain = step.fact is not None and step.fact.kind in ("direction", "frame", "linear")
        return is_plain and len(self._cited(step.rows)) + len(step.after) <= 1


def _cancelling(needed: float, available: float) -> float:
    """The multiple of a premise to take: ``needed`` if that is part of ``available``, else all.

    A premise that serves twice then gives only as much as cancels, so that each use reads plainly.
    """
    return needed if 0 < needed / available < 1 else available
