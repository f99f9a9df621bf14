"""Revisions that cut stretches out of edges, and join what is left."""

from collections.abc import Iterator

from ...sketch.curves import StraightCurve, as_vec
from ...sketch.geometry import BSpline, Circle, Line
from ...sketch.model import CENTRE, END, H_AXIS, START, UNUSED, V_AXIS, Constraint, Kind, Ref
from ..report import Trim
from .arrangement import Arrangement, Stretch
from .defects import Defect
from .meetings import meetings_of
from .profile_words import edge_names
from .revision import Profile, Revision

#: The shares at which a part of an edge starts and ends.
_Span = tuple[float, float]
#: At a junction of many chains, so many are tried as the first to go.
_MOST_TRIED = 3


def trimmings(profile: Profile, arrangement: Arrangement, defect: Defect) -> Iterator[Revision]:
    """Ways to leave two stretches, or none, where edges branch, cross or overlap."""
    choices: list[set[Stretch]] = []
    if defect.cause == "overlap":
        first, second = (
            _lying_on(profile, arrangement, *pair) for pair in (defect.edges, defect.edges[::-1])
        )
        for own in (second, first, first + second):
            if own:
                choices.append(arrangement.untangled([], own))
    elif (junction := arrangement.junction_near(defect.at, defect.edges[0])) is not None:
        chains = arrangement.chains_from(junction, set())[:_MOST_TRIED]
        choices = [arrangement.untangled([junction], chain) for chain, _ in chains]
        # One misplaced corner makes several crossings, which one repair should mend.
        edges = (geo for own in defect.edges for geo in profile.wiring.wires.members(own))
        ends = {end for geo in edges for e in arrangement.of_edge[geo] for end in (e.tail, e.head)}
        tangles = sorted(end for end in ends if len(arrangement.at_junction[end]) > 2)
        choices.append(arrangement.untangled(tangles, []))
    for index, gone in enumerate(choices):
        if gone and gone not in choices[:index] and all(each.geo >= 0 for each in gone):
            yield _without(profile, arrangement, gone)


def _lying_on(profile: Profile, arrangement: Arrangement, geo: int, other: int) -> list[Stretch]:
    curve, tolerance = profile.wiring.curves[other], profile.wiring.tolerance
    stretches = arrangement.of_edge[geo]
    return [e for e in stretches if curve.share_of(arrangement.middle(e), tolerance) is not None]


def cut_at_axis(profile: Profile, defect: Defect) -> Iterator[Revision]:
    """Cut off what a loop has past the axis, and close it along the axis."""
    wiring = profile.wiring
    if not defect.axis:
        return
    origin, towards = (complex(*each) for each in defect.axis)
    along = (towards - origin) / abs(towards - origin)
    tip = (defect.at - origin) / along
    ends = (as_vec(origin + (tip.real + side * 2 * wiring.size) * along) for side in (-1, 1))
    axis = StraightCurve(Line(*ends))
    loop = wiring.wires.members(defect.edges[0])
    cuts = [
        (geo, meeting.shares[0])
        for geo in loop
        for meeting in meetings_of(wiring.curves[geo], axis, [], wiring.tolerance)[0]
    ]
    arrangement = Arrangement(wiring, cuts)
    gone = {
        each
        for geo in loop
        for each in arrangement.of_edge[geo]
        if ((arrangement.middle(each) - origin) / along).imag / tip.imag * abs(tip.imag)
        > -wiring.tolerance
    }
    if any(each.geo < 0 for each in gone):
        return
    junctions = {end for each in gone for end in (each.tail, each.head)}
    opened = (end for end in junctions if len(arrangement.left_at(end, gone)) == 1)
    places = sorted((arrangement.places[end] for end in opened), key=axis.nearest)
    revision = _without(profile, arrangement, gone)
    revision.text = profile.words.say("Cut the profile off at the axis")
    for start, end in zip(places[::2], places[1::2], strict=False):
        geo = revision.next_id()
        revision.lines.append((as_vec(start), as_vec(end)))
        for own, part in ((Ref(H_AXIS), "imag"), (Ref(V_AXIS), "real")):
            if max(abs(getattr(at, part)) for at in (start, end)) <= wiring.tolerance:
                revision.add(Kind.PointOnObject, Ref(geo, START), own)
                revision.add(Kind.PointOnObject, Ref(geo, END), own)
    yield revision


def _without(profile: Profile, arrangement: Arrangement, gone: set[Stretch]) -> Revision:
    """Edges that go wholly become construction, so that their constraints stay."""
    words = profile.words
    revision = Revision(profile, "", loss=sum(each.length for each in sorted(gone)))
    heirs: dict[Ref, Ref | None] = {}
    for geo in sorted({each.geo for each in gone}):
        if parts := _parts([each for each in arrangement.of_edge[geo] if each not in gone]):
            heirs |= _trim(revision, geo, parts)
        else:
            revision.construction.append(geo)
    trimmed = [each.edge for each in revision.trims]
    numbers = [number for geo in trimmed for number in profile.numbers_on.get(geo, ())]
    revision.transfer(numbers, lambda ref: heirs.get(ref, ref))
    revision.release_deleted()
    cut, whole = edge_names(words, trimmed), edge_names(words, revision.construction)
    if not revision.construction:
        revision.text = words.say("Trim {edges}", edges=cut)
    elif not trimmed:
        revision.text = words.say("Make {edges} construction geometry", edges=whole)
    else:
        revision.text = words.say(
            "Trim {edges}, and make {others} construction geometry", edges=cut, others=whole
        )
    return revision


def _parts(kept: list[Stretch]) -> list[_Span]:
    runs: list[list[Stretch]] = []
    for stretch in kept:
        if runs and runs[-1][-1].head == stretch.tail and stretch.low - runs[-1][-1].high < 1e-3:
            runs[-1].append(stretch)
        else:
            runs.append([stretch])
    parts = [(run[0].low, run[-1].high) for run in runs]
    # On a closed curve, the last part may run on into the first.
    if len(parts) > 1 and parts[-1][1] > 1 and abs(parts[-1][1] - 1 - parts[0][0]) < 1e-9:
        parts[0] = parts.pop()[0], parts[0][1] + 1
    return parts


def _trim(revision: Revision, geo: int, parts: list[_Span]) -> dict[Ref, Ref | None]:
    """Trim one edge, and tell what becomes of its vertices."""
    profile = revision.profile
    curve, element = profile.wiring.curves[geo], profile.sketch.geometry[geo]
    further = range(revision.next_id(), revision.next_id() + len(parts) - 1)
    keep = tuple((as_vec(curve.at(low)), as_vec(curve.at(high))) for low, high in parts)
    revision.trims.append(Trim(geo, keep))
    for other in further:
        if isinstance(element, Line):
            revision.add(Kind.Tangent, Ref(geo), Ref(other))
        elif isinstance(element, Circle):
            revision.add(Kind.Coincident, Ref(geo, CENTRE), Ref(other, CENTRE))
            revision.add(Kind.Equal, Ref(geo), Ref(other))
    if isinstance(element, BSpline):
        revision.delete_helpers(geo)
    for number, each in profile.constraints_on(geo):
        if _measures_extent(each, isinstance(element, Line)):
            revision.removed.add(number)
    near = 20 * profile.wiring.tolerance / curve.length
    keeps_start = not curve.is_closed and parts[0][0] <= near
    keeps_end = not curve.is_closed and parts[-1][1] >= 1 - near
    return {
        Ref(geo, START): Ref(geo, START) if keeps_start else None,
        Ref(geo, END): Ref([geo, *further][-1], END) if keeps_end else None,
    }


def _measures_extent(constraint: Constraint, is_line: bool) -> bool:
    """Whether a constraint is about how far a line or an arc runs."""
    is_on_edge_alone = constraint.second.geo == UNUSED and not constraint.first.pos
    if not is_line:
        return is_on_edge_alone and constraint.kind in (Kind.Angle, Kind.Distance)
    lengths = Kind.Distance, Kind.DistanceX, Kind.DistanceY
    return constraint.kind == Kind.Equal or (is_on_edge_alone and constraint.kind in lengths)
