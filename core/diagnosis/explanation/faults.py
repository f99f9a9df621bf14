"""All that needs mending in a sketch, explained and with its repairs."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, get_args

from ...dependence.dependent_sets import DependentSet, forcing_constraints
from ...sketch.model import Ref
from ...sketch.system import SketchAnalysis
from ...trials import changed_constraints
from ..inputs import Culprit, CulpritRepairs
from ..repairs import RepairPlan
from ..report import Dependency, Flaw, Inference, Part, Repair, Status
from ..structure import Games
from ..structure.shapes import Shapes
from ..words.statements import statement
from ..words.wording import Wording
from .argument import Argument, Blame, partial_roles
from .conclusions import Conclusion, conclude_conflict, conclude_redundancy, conclude_singularity
from .derivation import derive
from .genericity import Genericity
from .headline import headline
from .steps import inferences
from .theorems import explain_theorem

#: Finding the limit of a value takes a dozen solves, so only so many conflicts get one.
_MOST_LIMITS = 4
#: Each candidate for the blame costs a derivation, so only the best few are tried.
_MOST_BLAMED = 4


class Faults(NamedTuple):
    """A sketch's dependencies, the one repair that mends them all, and its unusable parts."""

    #: The gravest first.
    dependencies: tuple[Dependency, ...]
    repair: Repair | None
    #: What had to be left out.
    flaws: tuple[Flaw, ...] = ()


def without_culprits(sets: Sequence[DependentSet], culprits: list[Culprit]) -> list[DependentSet]:
    """The dependent sets that no culprit (a constraint that is faulty by itself) accounts for."""
    faulty = [set(each.constraints) for each in culprits if not each.is_left_out]
    return [each for each in sets if not any(own.issubset(each.constraints) for own in faulty)]


def find_faults(
    words: Wording,
    analysis: SketchAnalysis,
    sets: Sequence[DependentSet],
    games: Games,
    culprits: list[Culprit],
    positions: Mapping[tuple[int, ...], str],
    plan: RepairPlan,
) -> Faults:
    """Explain each dependent set and each culprit, and give it its repairs.

    ``positions`` says, by its constraints, which special position each singular set is in.
    """
    repairs_of = {each.constraints: own for each, own in zip(sets, plan.alternatives, strict=True)}
    explainer = _Explainer(words, analysis, games, positions)
    dependencies = [
        explainer.dependency(each, repairs_of[each.constraints])
        for each in without_culprits(sets, culprits)
    ]
    if not culprits:
        return Faults(tuple(dependencies), None if words.sketch.problems else plan.whole)

    mending, flaws = CulpritRepairs(words, analysis, culprits), []
    for culprit in culprits:
        numbers, repairs = culprit.constraints, mending.alternatives(culprit)
        elements = _names(words, culprit.refs or _refs_of(words, numbers))
        if culprit.is_left_out:
            flaws.append(Flaw(culprit.text, numbers, elements, left_out=True, repairs=repairs))
            continue
        is_closed_arc = culprit.cause == "closed arc"
        dependencies.append(
            Dependency(
                "redundant" if is_closed_arc else "conflicting",
                numbers,
                explanation=culprit.text,
                elements=elements,
                repairs=repairs,
                generic=is_closed_arc,
                steps=(Inference(culprit.text, numbers, elements, ()),),
            )
        )
    dependencies.sort(key=lambda each: (get_args(Status).index(each.kind), each.constraints))
    return Faults(tuple(dependencies), mending.whole(), tuple(flaws))


class _Explainer:
    """Explains the dependent sets of one sketch, each in the light of those before it."""

    def __init__(
        self,
        words: Wording,
        analysis: SketchAnalysis,
        games: Games,
        positions: Mapping[tuple[int, ...], str],
    ) -> None:
        self._words = words
        self._analysis = analysis
        self._games = games
        self._positions = positions
        self._shapes = Shapes(words)
        self._blame = Blame(analysis)
        self._genericity = Genericity(analysis)
        self._limits_left = _MOST_LIMITS

    def dependency(self, dependent: DependentSet, repairs: tuple[Repair, ...]) -> Dependency:
        """The report's entry for a dependent set, with its headline, steps and repairs."""
        words, system = self._words, self._analysis.system
        because = forcing_constraints(self._analysis, dependent)
        argument = self._argument(dependent, because, repairs)
        conclusion = self._conclusion(argument)
        evidence = self._games.evidence(dependent)
        theorem = (
            dependent.kind == "redundant"
            and not argument.derivation.is_stepwise
            and explain_theorem(words, dependent.constraints)
        )
        roles = partial_roles(system, dependent)
        if dependent.kind == "redundant":
            repairs = tuple(
                sorted(
                    repairs,
                    key=lambda each: (
                        each.moves > 0,
                        argument.blamed not in changed_constraints(each),
                    ),
                )
            )
        return Dependency(
            dependent.kind,
            dependent.constraints,
            because,
            evidence,
            explanation=theorem or headline(words, self._shapes, argument, conclusion),
            elements=_names(words, _refs_of(words, dependent.constraints)),
            parts=tuple(Part(n, statement(words, n, role)) for n, role in roles.items()),
            repairs=repairs,
            generic=self._genericity.holds_for(argument, evidence),
            steps=inferences(words, self._shapes, argument, conclusion),
        )

    def _argument(
        self, dependent: DependentSet, because: tuple[int, ...], repairs: tuple[Repair, ...]
    ) -> Argument:
        """The argument against the best constraint to blame that closes no circle."""
        analysis, tried = self._analysis, []
        for number in self._blame.candidates(dependent, repairs)[:_MOST_BLAMED]:
            derivation = derive(analysis, self._games.layout, dependent, because, number)
            tried.append(Argument(analysis, dependent, number, derivation))
            if dependent.kind != "redundant" or not self._blame.closes_circle(tried[-1]):
                break
        else:
            tried.append(tried[0])
        self._blame.accept(tried[-1])
        return tried[-1]

    def _conclusion(self, argument: Argument) -> Conclusion:
        """What an argument concludes, worded for its kind of dependency."""
        dependent = argument.dependent
        if dependent.kind == "redundant":
            return conclude_redundancy(self._words, self._shapes, argument)
        if dependent.kind == "singular":
            return conclude_singularity(
                self._words, argument, self._positions.get(dependent.constraints)
            )
        self._limits_left -= argument.is_out_of_reach
        return conclude_conflict(
            self._words, self._shapes, argument, may_search=self._limits_left >= 0
        )


def _refs_of(words: Wording, numbers: Iterable[int]) -> list[Ref]:
    return [ref for number in numbers for ref in words.sketch.constraints[number - 1].refs]


def _names(words: Wording, refs: Iterable[Ref]) -> tuple[str, ...]:
    """Sketcher's names for those of some references that exist, each once."""
    present = (ref for ref in refs if words.sketch.element(ref.geo))
    return tuple(dict.fromkeys(map(words.sketch.name_of, present)))
