"""Try a revision on a copy: its faults are gone, and it brings no new fault or dependency."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...sketch.curves import curve_of
from ...sketch.geometry import Point
from ...sketch.joints import is_joint
from ...sketch.model import Kind, Sketch
from ...sketch.sentences import strung
from ...sketch.system import SketchAnalysis
from ..repairs import RepairError, listed_constraints
from ..report import Repair
from .defects import Defect, find_defects
from .joining import join
from .partings import Partings, unconstrained_pairs
from .relieving import relieved
from .revision import Revision
from .solved_drawing import solved_drawing
from .wiring import Wiring

#: A repair that takes several edges and this share of the length out of a profile is none.
_MOST_LOSS = 0.7
_PROBES = np.linspace(0.0, 1.0, 5)


class CheckedRepair(NamedTuple):
    repair: Repair
    #: How many defects are left, unjoined ends aside.
    left: int


def looked_over(revision: Revision, targets: Sequence[Defect]) -> int | None:
    """For a revision that needs no solving: how many defects its drawing has, if it mends.

    This also joins the ends that it makes meet.
    """
    profile = revision.profile
    whole = profile.wiring.length_of(profile.wiring.curves)
    if len(revision.construction) > 1 and revision.loss > _MOST_LOSS * whole:
        return None
    try:
        wiring = Wiring(revision.sketch(), profile.wiring.tolerance, profile.wiring)
    except RepairError:
        return None
    defects = find_defects(wiring, profile.axes)
    if not wiring.curves or not _mends(revision, targets, defects, 0.0):
        return None
    known = set(unconstrained_pairs(profile.wiring))
    for a, b in unconstrained_pairs(wiring):
        if (a, b) not in known:
            join(revision, a, b)
    return len(defects)


def checked(revision: Revision, targets: Sequence[Defect]) -> CheckedRepair | None:
    """The revision, relieved of what it would make dependent, as a repair. None if it fails."""
    profile = revision.profile
    try:
        analysis = relieved(revision)
    except RepairError:
        return None
    if analysis is None:
        return None
    sketch, tolerance = solved_drawing(analysis.system.sketch, analysis)
    wiring = Wiring(sketch, tolerance, profile.wiring)
    defects = find_defects(wiring, profile.axes)
    unjoined = list(Partings(analysis).defects(wiring)) if profile.is_modelled else []
    moves = _farthest_move(revision, sketch)
    if not wiring.curves or not _mends(revision, targets, defects + unjoined, moves):
        return None
    if not _has_closed(revision, analysis):
        return None
    moves = moves if moves > tolerance else 0.0
    text = strung([revision.text, *_costs(revision, moves)], ". ")
    return CheckedRepair(replace(revision.repair(), text=text, moves=moves), len(defects))


def _has_closed(revision: Revision, analysis: SketchAnalysis) -> bool:
    """Beside an older conflict nothing is solved, so the new joints must hold as drawn."""
    sources, system = revision.sources(), analysis.system
    broken = system.constraints_of(analysis.placement.released)
    return all(isinstance(sources[number - 1], int) for number in broken)


def _mends(
    revision: Revision, targets: Sequence[Defect], after: Sequence[Defect], moves: float
) -> bool:
    """Whether each defect that is left was there before, and is none of the targets."""
    profile, parents, gone = revision.profile, revision.parents(), set(targets)
    older = defaultdict(list)
    for defect in profile.defects:
        if defect not in gone:
            for geo in defect.edges:
                older[geo].append(defect)
    reach = 2 * moves + 100 * profile.wiring.tolerance

    def is_same(old: Defect, new: Defect) -> bool:
        # Open ends may find other partners, and a branch may lose one of its edges.
        if new.kind == "gap":
            return old.opens or old.kind == "gap"
        if new.opens and not old.opens and new.kind != old.kind:
            return False
        return (old.kind == "unjoined") == (new.kind == "unjoined") and (
            abs(old.at - new.at) <= reach or (old.kind == new.kind == "overlap")
        )

    for new in after:
        edges = [parents.get(geo, geo) for geo in new.edges]
        if not any(is_same(old, new) for geo in edges for old in older[geo]):
            return False
    is_drawn = targets[0].kind != "unjoined"
    counts = [sum(e.kind != "unjoined" for e in each) for each in (after, profile.defects)]
    return counts[0] <= counts[1] - is_drawn * len(targets)


def _farthest_move(revision: Revision, after: Sketch) -> float:
    """How far any point of an element moves. Trimming moves nothing."""
    before = revision.profile.wiring.sketch.geometry
    cut = {trim.edge for trim in revision.trims} | revision.deleted
    farthest = 0.0
    for geo, (old, new) in enumerate(zip(before, after.geometry, strict=False)):
        if old is new or geo in cut or old == new:
            continue
        if isinstance(old, Point) and isinstance(new, Point):
            farthest = max(farthest, abs(complex(*old.at) - complex(*new.at)))
        elif (a := curve_of(old)) and (b := curve_of(new)):
            if a.is_closed == b.is_closed:
                farthest = max(farthest, float(np.abs(a.points(_PROBES) - b.points(_PROBES)).max()))
            else:
                farthest = max(farthest, abs(a.end - a.start))
    return farthest


def _costs(revision: Revision, moves: float) -> list[str]:
    words, constraints = revision.profile.words, revision.profile.sketch.constraints
    heirs = {each.heir_of for each in revision.newcomers}
    lost = [
        number
        for number in revision.removed - heirs - revision.unmissed
        if not (
            is_joint(constraints[number - 1]) and constraints[number - 1].kind == Kind.Coincident
        )
    ]
    costs = []
    if lost:
        costs.append(words.say("This deletes {old}", old=listed_constraints(words, lost)))
    if revision.references:
        old = listed_constraints(words, revision.references)
        costs.append(words.say("This leaves {old} for reference only", old=old))
    if moves:
        costs.append(words.say("Nothing moves more than {distance}", distance=words.length(moves)))
    return costs
