"""All that needs mending in a sketch, explained and with its repairs."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, get_args

from ...dependence.dependent_sets import DependentSet, forcing_constraints
from ...dependence.verdicts import Verdict
from ...sketch.model import Ref
from ...sketch.system import SketchAnalysis
from ..inputs import Culprit, CulpritRepairs
from ..repairs import plan_repairs
from ..report import Dependency, Evidence, Flaw, Repair, Status
from ..structure import Games
from ..words.wording import Wording
from .explainer import Explainer


class Faults(NamedTuple):
    #: The gravest first.
    dependencies: tuple[Dependency, ...]
    #: The dependent sets that no culprit accounts for.
    sets: list[DependentSet]
    repair: Repair | None
    #: What had to be left out.
    flaws: tuple[Flaw, ...] = ()


def find_faults(
    words: Wording,
    analysis: SketchAnalysis,
    sets: Sequence[DependentSet],
    games: Games,
    culprits: list[Culprit],
) -> Faults:
    plan = plan_repairs(words, analysis, sets)
    others = [
        (dependent, repairs)
        for dependent, repairs in zip(sets, plan.alternatives, strict=True)
        if not any(
            set(each.constraints) <= set(dependent.constraints)
            for each in culprits
            if not each.is_left_out
        )
    ]
    dependencies = [
        _dependency(words, analysis, dependent, games.evidence(dependent), repairs)
        for dependent, repairs in others
    ]
    sets = [dependent for dependent, _ in others]
    if not culprits:
        return Faults(tuple(dependencies), sets, None if words.sketch.problems else plan.whole)

    mending, flaws = CulpritRepairs(words, analysis, culprits), []
    for culprit in culprits:
        numbers, repairs = culprit.constraints, mending.alternatives(culprit)
        elements = _names(words, culprit.refs or _refs_of(words, numbers))
        if culprit.is_left_out:
            flaws.append(Flaw(culprit.text, numbers, elements, left_out=True, repairs=repairs))
        else:
            kind: Verdict = "redundant" if culprit.cause == "closed arc" else "conflicting"
            dependencies.append(
                Dependency(kind, numbers, (), "position", culprit.text, elements, repairs=repairs)
            )
    dependencies.sort(key=lambda each: (get_args(Status).index(each.kind), each.constraints))
    return Faults(tuple(dependencies), sets, mending.whole(), tuple(flaws))


def _dependency(
    words: Wording,
    analysis: SketchAnalysis,
    dependent: DependentSet,
    evidence: Evidence,
    repairs: tuple[Repair, ...],
) -> Dependency:
    because = forcing_constraints(analysis, dependent)
    explainer = Explainer(words, analysis, dependent)
    # The explanation blames the constraint that the best repair changes.
    best = repairs[0] if repairs else Repair("")
    suspects = (*best.remove, *best.make_reference, *(number for number, _ in best.set_value))
    return Dependency(
        dependent.kind,
        dependent.constraints,
        because,
        evidence,
        explanation=explainer.explanation(because, suspects),
        elements=_names(words, _refs_of(words, dependent.constraints)),
        parts=tuple(explainer.parts()),
        repairs=repairs,
    )


def _refs_of(words: Wording, numbers: Iterable[int]) -> list[Ref]:
    return [ref for number in numbers for ref in words.sketch.constraints[number - 1].refs]


def _names(words: Wording, refs: Iterable[Ref]) -> tuple[str, ...]:
    present = (ref for ref in refs if words.sketch.element(ref.geo))
    return tuple(dict.fromkeys(map(words.element, present)))
