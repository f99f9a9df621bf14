"""Candidates that join ends, close gaps and draw missing edges."""

from collections.abc import Iterator, Sequence
from typing import Literal

from ...sketch.curves import StraightCurve, as_vec
from ...sketch.geometry import BSpline
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import END, START, UNUSED, Kind, Ref
from .candidate import Candidate, Profile
from .defects import Defect
from .unjoined import unconstrained_pairs

#: A gap wider than this share of its longer edge is more likely a missing edge.
_WIDE = 0.25
#: Up to this share it is a slip, even if dimensions hold it open.
_SLIP = 0.05
#: Who closes a gap: the solver, or the repair by moving the freer end or the other one.
_Mover = Literal["solver", "freer", "other"]


def join(candidate: Candidate, a: Ref, b: Ref) -> None:
    """Join two ends, in place of the constraints that did part of that."""
    profile = candidate.profile
    if all(end.geo < 0 or end.geo in profile.blocked for end in (a, b)):
        return
    if a.geo < 0:
        a, b = b, a
    kind = Kind.Coincident
    for number, old in profile.constraints_on(a.geo):
        if number in candidate.edit.remove or not old.in_force or old.referenced:
            continue
        refs = set(old.refs)
        is_on_edge = refs in ({a, Ref(b.geo)}, {b, Ref(a.geo)})
        is_smooth = refs == {Ref(a.geo), Ref(b.geo)} and old.kind == Kind.Tangent
        if (is_on_edge and old.kind in (Kind.Tangent, Kind.Perpendicular)) or is_smooth:
            # Beside a coincidence, such a tangency is singular.
            kind = old.kind
        elif refs != {a, b} and not (is_on_edge and old.kind == Kind.PointOnObject):
            continue
        candidate.edit.remove.add(number)
        if not record(old).is_dimension:
            candidate.still_implied.add(number)
    candidate.add(kind, a, b)


def joined_where_they_meet(profile: Profile, defects: Sequence[Defect]) -> Candidate:
    """The candidate that puts a joint on each pair of unjoined ends."""
    words = profile.words
    if len(defects) > 1:
        text = words.say("Join the ends in {count} places", count=len(defects))
    else:
        text = _join_text(profile, defects[0])
    candidate = Candidate(profile, text)
    for defect in defects:
        join(candidate, *defect.ends)
    return candidate


def _join_text(profile: Profile, defect: Defect) -> str:
    a, b = map(profile.words.element, defect.ends)
    return profile.words.say("Join {a} and {b}", a=a, b=b)


def is_wide(profile: Profile, gap: Defect) -> bool:
    """Whether a gap is so wide that an edge is more likely missing than an end misplaced."""
    return _relative_width(profile, gap) > _WIDE


def _relative_width(profile: Profile, gap: Defect) -> float:
    """A gap's width as a share of the longer of its two edges."""
    return gap.size / max(profile.wiring.curves[geo].length for geo in gap.edges)


def gap_closings(profile: Profile, gaps: Sequence[Defect]) -> Iterator[Candidate]:
    """The candidates that close all these gaps by joining their ends, the likeliest first."""
    words = profile.words
    if len(gaps) == 2:
        text = words.say("Close both gaps")
    elif len(gaps) > 2:
        text = words.say("Close all {count} gaps", count=len(gaps))
    else:
        text = _join_text(profile, gaps[0])
    is_free = all(
        _resistance(profile, _freer_first(profile, gap)[0])[:2] == (False, 0) for gap in gaps
    )
    mover_kinds: list[_Mover] = ["freer", "solver"] if is_free else ["solver", "freer"]
    # FreeCAD's solver moves no blocked edge, and none at all in a conflict.
    is_blocked = any(geo in profile.blocked for gap in gaps for geo in gap.edges)
    if is_blocked or profile.analysis.placement.released:
        mover_kinds = ["freer"]
    # Pulling constrained edges across a wide gap distorts the design, and is slow to solve.
    if len(gaps) == 1 and is_wide(profile, gaps[0]) and not is_free:
        return
    is_slip = len(gaps) > 1 or _relative_width(profile, gaps[0]) <= _SLIP
    for joins_all in (False, True) if profile.wiring.unconstrained else (False,):
        for mover_kind in mover_kinds if joins_all or is_blocked else [*mover_kinds, "other"]:
            candidate = Candidate(profile, text, may_overrule=is_slip)
            for gap in gaps:
                if len(gaps) > 1 and is_wide(profile, gap):
                    _bridge(candidate, gap)
                else:
                    _close(candidate, gap, mover_kind)
            if joins_all:
                candidate.text = words.say("{repair}, and join all ends that meet", repair=text)
                for a, b in unconstrained_pairs(profile.wiring):
                    join(candidate, a, b)
            yield candidate


def _resistance(profile: Profile, end: Ref) -> tuple[bool, int, bool, float]:
    """A key that sorts first the end which moves most readily.

    That end is not fixed, has few constraints, and is on a line, the longer the better.
    """
    curve = profile.wiring.curves[end.geo]
    is_line = isinstance(curve, StraightCurve)
    count = sum(
        each.in_force
        and (end in each.refs or not (is_joint(each) and each.kind == Kind.Coincident))
        for _, each in profile.constraints_on(end.geo)
    )
    return end.geo < 0 or end.geo in profile.blocked, count, not is_line, -curve.length


def _freer_first(profile: Profile, gap: Defect) -> list[Ref]:
    """A gap's ends, with the one that moves more readily first."""
    return sorted(gap.ends, key=lambda end: _resistance(profile, end))


def _close(candidate: Candidate, gap: Defect, mover_kind: _Mover) -> None:
    """Add to a candidate the joint that closes a gap, and a move unless the solver closes it."""
    profile = candidate.profile
    mover, target = _freer_first(profile, gap)[:: -1 if mover_kind == "other" else 1]
    is_one_edge = mover.geo == target.geo
    if mover_kind != "solver" or is_one_edge:
        candidate.move(mover, profile.wiring.place(target))
    if is_one_edge and not _stays_open(profile, mover.geo):
        ends = {Ref(mover.geo, START), Ref(mover.geo, END)}
        for number, each in profile.constraints_on(mover.geo):
            is_sweep = each.kind == Kind.Angle and each.second.geo == UNUSED
            if is_sweep or not ends.isdisjoint(each.refs):
                candidate.edit.remove.add(number)
    else:
        join(candidate, *gap.ends)


def _stays_open(profile: Profile, geo: int) -> bool:
    """Whether an edge keeps its ends when they meet. A spline does, while an arc closes."""
    return isinstance(profile.sketch.element(geo), BSpline)


def bridged(profile: Profile, gap: Defect) -> Candidate:
    """The candidate that closes a gap with a new line."""
    a, b = map(profile.words.element, gap.ends)
    candidate = Candidate(profile, profile.words.say("Draw a line from {a} to {b}", a=a, b=b))
    _bridge(candidate, gap)
    return candidate


def _bridge(candidate: Candidate, gap: Defect) -> None:
    """Add to a candidate a line across a gap, joined at both ends."""
    geo = candidate.next_id()
    start, end = map(candidate.profile.wiring.place, gap.ends)
    candidate.edit.add_lines.append((as_vec(start), as_vec(end)))
    for pos, other in zip((START, END), gap.ends, strict=True):
        candidate.add(Kind.Coincident, Ref(geo, pos), other)
