"""Revisions that join ends, close gaps and draw missing edges."""

from collections.abc import Iterator, Sequence
from typing import Literal

from ...sketch.curves import StraightCurve, as_vec
from ...sketch.geometry import BSpline
from ...sketch.joints import is_joint
from ...sketch.kinds import record
from ...sketch.model import END, START, UNUSED, Kind, Ref
from .defects import Defect
from .partings import unconstrained_pairs
from .revision import Profile, Revision

#: A gap wider than this share of its longer edge is more likely a missing edge.
_WIDE = 0.25
#: Up to this share it is a slip, even if dimensions hold it open.
_SLIP = 0.05
#: Who closes a gap: the solver, or the repair by moving the freer end or the other one.
Closer = Literal["solver", "freer", "other"]


def join(revision: Revision, a: Ref, b: Ref) -> None:
    """Join two ends, in place of the constraints that did part of that."""
    profile = revision.profile
    if all(end.geo < 0 or end.geo in profile.blocked for end in (a, b)):
        return
    if a.geo < 0:
        a, b = b, a
    kind = Kind.Coincident
    for number, old in profile.constraints_on(a.geo):
        if number in revision.removed or not old.in_force or old.referenced:
            continue
        refs = set(old.refs)
        is_on_edge = refs in ({a, Ref(b.geo)}, {b, Ref(a.geo)})
        is_smooth = refs == {Ref(a.geo), Ref(b.geo)} and old.kind == Kind.Tangent
        if (is_on_edge and old.kind in (Kind.Tangent, Kind.Perpendicular)) or is_smooth:
            # Beside a coincidence, such a tangency is singular.
            kind = old.kind
        elif refs != {a, b} and not (is_on_edge and old.kind == Kind.PointOnObject):
            continue
        revision.removed.add(number)
        if not record(old).is_dimension:
            revision.unmissed.add(number)
    revision.add(kind, a, b)


def joined_where_they_meet(profile: Profile, defects: Sequence[Defect]) -> Revision:
    words = profile.words
    if len(defects) > 1:
        text = words.say("Join the ends in {count} places", count=len(defects))
    else:
        text = _join_text(profile, defects[0])
    revision = Revision(profile, text)
    for defect in defects:
        join(revision, *defect.ends)
    return revision


def _join_text(profile: Profile, defect: Defect) -> str:
    a, b = map(profile.words.element, defect.ends)
    return profile.words.say("Join {a} and {b}", a=a, b=b)


def is_wide(profile: Profile, gap: Defect) -> bool:
    return _relative_width(profile, gap) > _WIDE


def _relative_width(profile: Profile, gap: Defect) -> float:
    return gap.size / max(profile.wiring.curves[geo].length for geo in gap.edges)


def closings(profile: Profile, gaps: Sequence[Defect]) -> Iterator[Revision]:
    """Ways to close one gap by joining its ends, or all gaps at once, the likeliest first."""
    words = profile.words
    if len(gaps) == 2:
        text = words.say("Close both gaps")
    elif len(gaps) > 2:
        text = words.say("Close all {count} gaps", count=len(gaps))
    else:
        text = _join_text(profile, gaps[0])
    is_free = all(_hold(profile, _by_freedom(profile, gap)[0])[:2] == (False, 0) for gap in gaps)
    closers: list[Closer] = ["freer", "solver"] if is_free else ["solver", "freer"]
    # FreeCAD's solver moves no blocked edge, and none at all in a conflict.
    is_blocked = any(geo in profile.blocked for gap in gaps for geo in gap.edges)
    if is_blocked or profile.analysis.placement.released:
        closers = ["freer"]
    # Pulling constrained edges across a wide gap distorts the design, and is slow to solve.
    if len(gaps) == 1 and is_wide(profile, gaps[0]) and not is_free:
        return
    is_slip = len(gaps) > 1 or _relative_width(profile, gaps[0]) <= _SLIP
    for joins_all in (False, True) if profile.wiring.unconstrained else (False,):
        for closer in closers if joins_all or is_blocked else [*closers, "other"]:
            revision = Revision(profile, text, may_overrule=is_slip)
            for gap in gaps:
                if len(gaps) > 1 and is_wide(profile, gap):
                    _bridge(revision, gap)
                else:
                    _close(revision, gap, closer)
            if joins_all:
                revision.text = words.say("{repair}, and join all ends that meet", repair=text)
                for a, b in unconstrained_pairs(profile.wiring):
                    join(revision, a, b)
            yield revision


def _hold(profile: Profile, end: Ref) -> tuple[bool, int, bool, float]:
    """The less, the more readily an end moves: it is fixed, constrained, on a curve, or short."""
    curve = profile.wiring.curves[end.geo]
    is_line = isinstance(curve, StraightCurve)
    count = sum(
        each.in_force
        and (end in each.refs or not (is_joint(each) and each.kind == Kind.Coincident))
        for _, each in profile.constraints_on(end.geo)
    )
    return end.geo < 0 or end.geo in profile.blocked, count, not is_line, -curve.length


def _by_freedom(profile: Profile, gap: Defect) -> list[Ref]:
    return sorted(gap.ends, key=lambda end: _hold(profile, end))


def _close(revision: Revision, gap: Defect, closer: Closer) -> None:
    profile = revision.profile
    mover, target = _by_freedom(profile, gap)[:: -1 if closer == "other" else 1]
    is_one_edge = mover.geo == target.geo
    if closer != "solver" or is_one_edge:
        revision.move(mover, profile.wiring.place(target))
    if is_one_edge and not _stays_open(profile, mover.geo):
        ends = {Ref(mover.geo, START), Ref(mover.geo, END)}
        for number, each in profile.constraints_on(mover.geo):
            is_sweep = each.kind == Kind.Angle and each.second.geo == UNUSED
            if is_sweep or not ends.isdisjoint(each.refs):
                revision.removed.add(number)
    else:
        join(revision, *gap.ends)


def _stays_open(profile: Profile, geo: int) -> bool:
    """A spline keeps its ends when they meet, while an arc becomes a circle or an ellipse."""
    return isinstance(profile.sketch.element(geo), BSpline)


def bridged(profile: Profile, gap: Defect) -> Revision:
    a, b = map(profile.words.element, gap.ends)
    revision = Revision(profile, profile.words.say("Draw a line from {a} to {b}", a=a, b=b))
    _bridge(revision, gap)
    return revision


def _bridge(revision: Revision, gap: Defect) -> None:
    geo = revision.next_id()
    start, end = map(revision.profile.wiring.place, gap.ends)
    revision.lines.append((as_vec(start), as_vec(end)))
    for pos, other in zip((START, END), gap.ends, strict=True):
        revision.add(Kind.Coincident, Ref(geo, pos), other)
