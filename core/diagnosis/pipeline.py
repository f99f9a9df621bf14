"""The way from a sketch to its report."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from ..sketch.model import Sketch
from ..sketch.system import System
from . import flaws
from .analysis import Analysis, analyse
from .counting import play
from .dependent_sets import DependentSet, dependent_sets, forcing_constraints
from .explanation import Explainer
from .freedom import construction_order, describe_freedom
from .limits import flips, safe_ranges
from .placement import place
from .repairs import plan_repairs
from .report import Dependency, Evidence, Repair, Report, Status
from .special import special_positions
from .wording import Style, Wording


@dataclass(frozen=True)
class Options:
    ranges: bool = False
    construction: bool = False
    style: Style = field(default_factory=Style)
    #: Called now and then with the share of the work that is done. It may raise to cancel.
    progress: Callable[[float], object] = float


@dataclass(frozen=True)
class Diagnosis:
    """A report, with what a front end needs to ask further questions about the same sketch."""

    report: Report
    words: Wording
    #: None if the sketch is incomplete.
    analysis: Analysis | None = None


def diagnose(sketch: Sketch, *, ranges: bool = False, construction: bool = False) -> Report:
    """Find a sketch's dependent constraints, freedom and special positions.

    ``ranges`` adds how far each dimension can change, and ``construction`` the order in which the
    elements determine each other.
    """
    if not isinstance(sketch, Sketch):
        raise TypeError(f"diagnose() takes one sketch from read(), not a {type(sketch).__name__}")
    return examine(sketch, Options(ranges, construction)).report


def examine(sketch: Sketch, options: Options, earlier: Diagnosis | None = None) -> Diagnosis:
    """A diagnosis that can be asked further questions. ``earlier`` is accepted and ignored."""
    # Degenerate geometry overflows on the way, and is reported in words.
    with np.errstate(all="ignore"):
        return _examine(Wording(sketch, options.style), options)


def _examine(words: Wording, options: Options) -> Diagnosis:
    sketch = words.sketch
    if problems := list(flaws.unusable_input(words)):
        return _incomplete(words, problems)
    system = System(sketch)
    if problems := list(flaws.malformed_constraints(words, system)):
        return _incomplete(words, problems)
    options.progress(0.1)
    placement = place(system)
    if problems := list(flaws.lost_directions(words, system, placement)):
        return _incomplete(words, problems)
    options.progress(0.2)
    analysis = analyse(system, placement)
    sets = dependent_sets(analysis)
    options.progress(0.4)
    games = play(analysis)
    options.progress(0.5)
    plan = plan_repairs(words, analysis, sets)
    dependencies = tuple(
        _dependency(words, analysis, each, games.evidence(each), repairs)
        for each, repairs in zip(sets, plan.alternatives, strict=True)
    )
    options.progress(0.6)
    specials = special_positions(words, analysis, games, sets)
    options.progress(0.7)
    freedom = describe_freedom(words, analysis)
    options.progress(0.8)
    report = Report(
        sketch.name,
        sketch.label,
        _status(analysis, sets),
        analysis.dof,
        analysis.first_order_dof,
        dependencies,
        repair=plan.whole,
        special_positions=specials.positions,
        flips=flips(words, analysis),
        ranges=safe_ranges(words, analysis, options.progress) if options.ranges else (),
        free_elements=freedom.free_elements,
        motions=freedom.motions,
        clusters=freedom.clusters,
        construction=construction_order(words, analysis) if options.construction else (),
        notes=(*sketch.notes, *flaws.remarks(words, system, placement), *specials.notes),
    )
    options.progress(1.0)
    return Diagnosis(report, words, analysis)


def _incomplete(words: Wording, problems: Iterable[str]) -> Diagnosis:
    sketch = words.sketch
    notes = (*problems, *sketch.notes)
    return Diagnosis(Report(sketch.name, sketch.label, "incomplete", notes=notes), words)


def _status(analysis: Analysis, sets: list[DependentSet]) -> Status:
    if sets:
        return sets[0].kind
    return "under-constrained" if analysis.dof else "fully-constrained"


def _dependency(
    words: Wording,
    analysis: Analysis,
    dependent: DependentSet,
    evidence: Evidence,
    repairs: tuple[Repair, ...],
) -> Dependency:
    because = forcing_constraints(analysis, dependent)
    explainer = Explainer(words, analysis, dependent)
    # The explanation blames the constraint that the best repair changes.
    best = repairs[0] if repairs else Repair("")
    suspects = (*best.remove, *best.make_reference, *(number for number, _ in best.set_value))
    refs = (ref for n in dependent.constraints for ref in words.sketch.constraints[n - 1].refs)
    return Dependency(
        dependent.kind,
        dependent.constraints,
        because,
        evidence,
        explanation=explainer.explanation(because, suspects),
        elements=tuple(dict.fromkeys(map(words.element, refs))),
        parts=tuple(explainer.parts()),
        repairs=repairs,
    )
