"""The way from a sketch to its report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from ..dependence.analysis import analyse
from ..dependence.dependent_sets import dependent_sets
from ..sketch.model import Sketch
from ..sketch.system import SketchAnalysis
from .explanation.faults import find_faults, without_culprits
from .flips import likely_flips
from .freedom import construction_order, describe_freedom
from .hardening import harden, rank_by_ranges
from .inputs import closed_arcs, prepare, remarks, unsolved_drawing
from .parameters import drifting_dimensions, with_settings
from .profile import judge_profile
from .ranges import safe_edits
from .repairs import plan_repairs
from .report import Dependency, FailedFeature, Report, Status
from .special import SpecialPositions, special_positions
from .structure import describe_pieces, play
from .words.wording import Style, Wording


@dataclass(frozen=True)
class Options:
    """Which optional parts a report gets, how it is worded, and where progress goes."""

    ranges: bool = False
    construction: bool = False
    style: Style = field(default_factory=Style)
    #: Called now and then with the share of the work that is done. It may raise to cancel.
    progress: Callable[[float], object] = float
    pieces: bool = False


@dataclass(frozen=True)
class Diagnosis:
    """A report, with what a front end needs to ask further questions about the same sketch."""

    report: Report
    words: Wording
    #: None if the sketch is incomplete.
    analysis: SketchAnalysis | None = None
    #: The report has only what ``examine_faults`` gives for a sketch with faults.
    is_brief: bool = False


def diagnose(
    sketch: Sketch, *, ranges: bool = False, construction: bool = False, pieces: bool = False
) -> Report:
    """Find a sketch's dependent constraints, freedom and special positions.

    ``ranges`` adds how far each dimension can change, ``construction`` the order in which the
    elements determine each other, and ``pieces`` the sketch's pieces with what holds each.
    """
    if not isinstance(sketch, Sketch):
        raise TypeError(f"diagnose() takes one sketch from read(), not a {type(sketch).__name__}")
    return examine(sketch, Options(ranges, construction, pieces=pieces)).report


def examine(sketch: Sketch, options: Options, earlier: Diagnosis | None = None) -> Diagnosis:
    """A diagnosis that can be asked further questions. ``earlier`` is accepted and ignored."""
    return _examine(sketch, options, may_be_brief=False)


def examine_faults(sketch: Sketch, options: Options) -> Diagnosis:
    """As ``examine``, but brief where there is a conflict or a redundancy, which comes first.

    A brief report has no motions, special positions or flips, and no repairs beyond a conflict's
    best. Checking those takes most of the time.
    """
    return _examine(sketch, options, may_be_brief=True)


def _examine(sketch: Sketch, options: Options, *, may_be_brief: bool) -> Diagnosis:
    # Degenerate geometry overflows on the way, and is reported in words.
    with np.errstate(all="ignore"):
        return _run_questions(Wording(sketch, options.style), options, may_be_brief)


def _run_questions(words: Wording, options: Options, may_be_brief: bool) -> Diagnosis:
    """Ask each question in turn, and gather the findings in a report."""
    sketch = words.sketch
    system, placement, culprits = prepare(words)
    options.progress(0.2)
    analysis = analyse(system, placement)
    sets = dependent_sets(analysis)
    culprits += closed_arcs(words, analysis, sets)
    options.progress(0.4)
    games = play(analysis)
    options.progress(0.5)
    # A singularity is explained by its special position.
    is_brief = may_be_brief and bool(sets) and all(each.kind != "singular" for each in sets)
    own_sets = without_culprits(sets, culprits)
    specials = (
        SpecialPositions() if is_brief else special_positions(words, analysis, games, own_sets)
    )
    plan = plan_repairs(words, analysis, sets, best_only=is_brief)
    faults = find_faults(words, analysis, sets, games, culprits, specials.dead_points, plan)
    dependencies, repair = with_settings(words, system.sketch, faults.dependencies, faults.repair)
    is_complete = not (sketch.problems or faults.flaws)
    profile = judge_profile(words, analysis, is_modelled=is_complete)
    notes = (*sketch.problems, *(flaw.text for flaw in faults.flaws), *sketch.notes)
    report = Report(
        sketch.name,
        sketch.label,
        "incomplete",
        dependencies=dependencies,
        repair=repair,
        notes=tuple(dict.fromkeys(notes)),
        flaws=faults.flaws,
        profile=profile.faults,
        profile_note=profile.note,
        close_gaps=profile.close_gaps,
        failed_features=_failed_features(sketch),
    )
    options.progress(0.6)
    if not is_complete:
        return Diagnosis(report, words, is_brief=is_brief)

    flaws = (*remarks(words, analysis, culprits), *drifting_dimensions(words, analysis))
    remarked = (*(flaw.text for flaw in flaws), *unsolved_drawing(words, analysis))
    report = replace(
        report,
        status=_status(analysis, dependencies),
        dof=analysis.dof,
        first_order_dof=analysis.first_order_dof,
        special_positions=specials.positions,
        notes=(*sketch.notes, *remarked, *specials.notes),
        flaws=flaws,
    )
    if not is_brief:
        report = _with_freedom(report, words, analysis, options)
        options.progress(0.8)
        # A culprit was diagnosed at another value than its own, from which no range would hold.
        report = report if culprits else _with_limits(report, words, analysis, options)
    options.progress(1.0)
    return Diagnosis(report, words, analysis, is_brief)


def _with_freedom(
    report: Report, words: Wording, analysis: SketchAnalysis, options: Options
) -> Report:
    """The report with what can still move, and on request its construction order and pieces."""
    freedom = describe_freedom(words, analysis)
    return replace(
        report,
        free_elements=freedom.free_elements,
        motions=freedom.motions,
        freedoms=freedom.freedoms,
        clusters=freedom.clusters,
        construction=construction_order(words, analysis) if options.construction else (),
        pieces=describe_pieces(words, analysis) if options.pieces else (),
    )


def _with_limits(
    report: Report, words: Wording, analysis: SketchAnalysis, options: Options
) -> Report:
    """What edits the sketch survives: its flips, and on request its ranges and their cure."""
    limits = safe_edits(words, analysis, options.progress) if options.ranges else None
    if not limits:
        return replace(report, flips=likely_flips(words, analysis))
    hardening = harden(words, analysis, limits, options.progress)
    tick = partial(options.progress, 1.0)
    dependencies, repair = rank_by_ranges(
        words, limits.intervals, report.dependencies, report.repair, tick
    )
    return replace(
        report,
        dependencies=dependencies,
        repair=repair,
        flips=tuple(each for each in limits.flips if not each.moved),
        external_flips=tuple(each for each in limits.flips if each.moved),
        ranges=limits.ranges,
        hardening=hardening,
    )


def _failed_features(sketch: Sketch) -> tuple[FailedFeature, ...]:
    failed = {use.name: use for use in sketch.uses if use.failed and not use.suppressed}
    return tuple(FailedFeature(use.name, use.label, use.error) for use in failed.values())


def _status(analysis: SketchAnalysis, dependencies: Sequence[Dependency]) -> Status:
    """The kind of the first dependency, which is the gravest, or else whether freedom is left."""
    if dependencies:
        return dependencies[0].kind
    return "under-constrained" if analysis.dof else "fully-constrained"
