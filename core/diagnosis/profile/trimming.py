"""Cut the edges into stretches wherever they meet, and trim off those that spoil the outline."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ...basics.classes import Classes
from ...sketch.curves import StraightCurve, as_vec
from ...sketch.geometry import BSpline, Circle, Line
from ...sketch.model import CENTRE, END, H_AXIS, START, UNUSED, V_AXIS, Constraint, Kind, Ref
from ...trials import Trim
from .candidate import Candidate, Profile
from .defect_words import edge_names
from .defects import Defect
from .meetings import meetings_of
from .wiring import ERROR_MARGIN, Wiring

#: The shares at which a part of an edge starts and ends.
_Span = tuple[float, float]
#: At a junction of many chains, so many are tried as the first to go.
_MOST_TRIED = 3
#: Stretches of an edge follow on each other if less than this share of it lies between them.
_ADJOINING = 1e-3
#: Shares that differ by less than this differ by rounding alone.
_SAME_SHARE = 1e-9


class Stretch(NamedTuple):
    """The part of an edge between two neighbouring junctions, from share ``low`` to ``high``."""

    geo: int
    #: On a closed curve, ``high`` may pass 1.
    low: float
    high: float
    #: The junctions at its two ends.
    tail: int
    head: int
    length: float


class Arrangement:
    """The planar arrangement of a profile's edges: stretches between junctions.

    A junction is a node or a meeting. A chain runs on through junctions of two stretches.
    """

    def __init__(self, wiring: Wiring, further_cuts: Iterable[tuple[int, float]] = ()) -> None:
        self._wiring = wiring
        self.places: list[complex] = []
        cuts: dict[int, list[tuple[float, int]]] = defaultdict(list)
        for ends in wiring.ends_at.values():
            for end in ends:
                cuts[end.geo].append((float(end.pos - 1), len(self.places)))
            self.places.append(wiring.place(ends[0]))
        for pair, meetings in wiring.meetings.items():
            for meeting in meetings:
                for geo, share in zip(pair, meeting.shares, strict=True):
                    cuts[geo].append((share, len(self.places)))
                self.places.append(meeting.at)
        for geo, share in further_cuts:
            cuts[geo].append((share, len(self.places)))
            self.places.append(wiring.curves[geo].at(share))
        same = Classes[int](len(self.places))
        for geo, own in cuts.items():
            own.sort()
            length = wiring.curves[geo].length
            for (low, a), (high, b) in self._neighbours(geo, own):
                if (high - low) * length <= ERROR_MARGIN * wiring.tolerance:
                    same.union(min(a, b), max(a, b))
        self.of_edge: dict[int, list[Stretch]] = {}
        self.at_junction: dict[int, list[Stretch]] = defaultdict(list)
        for geo, curve in wiring.curves.items():
            self.of_edge[geo] = [
                Stretch(geo, low, high, same.find(a), same.find(b), curve.length_between(low, high))
                for (low, a), (high, b) in self._neighbours(geo, cuts[geo])
                if (high - low) * curve.length > ERROR_MARGIN * wiring.tolerance
            ]
            for stretch in self.of_edge[geo]:
                self.at_junction[stretch.tail].append(stretch)
                self.at_junction[stretch.head].append(stretch)

    def _neighbours(
        self, geo: int, cuts: list[tuple[float, int]]
    ) -> Iterator[tuple[tuple[float, int], tuple[float, int]]]:
        """The consecutive pairs among an edge's sorted cuts, which on a closed curve wrap round."""
        is_round = self._wiring.curves[geo].is_closed and cuts
        return pairwise([*cuts, (cuts[0][0] + 1, cuts[0][1])] if is_round else cuts)

    def junction_near(self, at: complex, geo: int) -> int | None:
        """The junction on an edge that is nearest to a point, if it has any."""
        junctions = [end for each in self.of_edge[geo] for end in (each.tail, each.head)]
        return min(junctions, key=lambda end: abs(self.places[end] - at), default=None)

    def middle(self, stretch: Stretch) -> complex:
        return self._wiring.curves[stretch.geo].at((stretch.low + stretch.high) / 2)

    def left_at(self, junction: int, gone: set[Stretch]) -> list[Stretch]:
        """The stretches at a junction that are not gone."""
        return [each for each in self.at_junction[junction] if each not in gone]

    def chains_from(self, junction: int, gone: set[Stretch]) -> list[tuple[list[Stretch], int]]:
        """The unbranched runs of stretches from a junction, each with the junction that it reaches.

        Those that dangle come first, then the shortest. Runs on external edges come last.
        """
        chains = []
        for first in dict.fromkeys(self.left_at(junction, gone)):
            chain, reached = [first], first.head if first.tail == junction else first.tail
            while reached != junction and len(there := self.left_at(reached, gone)) == 2:
                chain.append(there[there[0] == chain[-1]])
                reached = chain[-1].head if chain[-1].tail == reached else chain[-1].tail
            is_external = any(each.geo < 0 for each in chain)
            dangles = len(self.left_at(reached, gone)) == 1
            chains.append((is_external, not dangles, sum(e.length for e in chain), chain, reached))
        return [(chain, reached) for *_, chain, reached in sorted(chains)]

    def to_remove(self, junctions: Iterable[int], first: list[Stretch]) -> set[Stretch]:
        """The stretches to remove, ``first`` among them, to leave two or none at each junction.

        That holds for the given junctions, and for all that a removed stretch ends at.
        """
        gone = set(first)
        pending = [*(end for each in first for end in (each.tail, each.head)), *junctions]
        while pending:
            here = pending.pop()
            while (count := len(self.left_at(here, gone))) > 2 or count == 1:
                chain, reached = self.chains_from(here, gone)[0]
                gone.update(chain)
                pending.append(reached)
        return gone


def trimmings(profile: Profile, arrangement: Arrangement, defect: Defect) -> Iterator[Candidate]:
    """The candidates that leave two stretches, or none, where edges branch, cross or overlap."""
    choices: list[set[Stretch]] = []
    if defect.cause == "overlap":
        first, second = (
            _lying_on(profile, arrangement, *pair) for pair in (defect.edges, defect.edges[::-1])
        )
        for own in (second, first, first + second):
            if own:
                choices.append(arrangement.to_remove([], own))
    elif (junction := arrangement.junction_near(defect.at, defect.edges[0])) is not None:
        chains = arrangement.chains_from(junction, set())[:_MOST_TRIED]
        choices = [arrangement.to_remove([junction], chain) for chain, _ in chains]
        # One misplaced corner makes several crossings, which one repair should mend.
        edges = (geo for own in defect.edges for geo in profile.wiring.wires.members(own))
        ends = {end for geo in edges for e in arrangement.of_edge[geo] for end in (e.tail, e.head)}
        tangles = sorted(end for end in ends if len(arrangement.at_junction[end]) > 2)
        choices.append(arrangement.to_remove(tangles, []))
    for index, gone in enumerate(choices):
        if gone and gone not in choices[:index] and all(each.geo >= 0 for each in gone):
            yield _without_stretches(profile, arrangement, gone)


def _lying_on(profile: Profile, arrangement: Arrangement, geo: int, other: int) -> list[Stretch]:
    """The stretches of the edge ``geo`` that lie on the edge ``other``."""
    curve, tolerance = profile.wiring.curves[other], profile.wiring.tolerance
    stretches = arrangement.of_edge[geo]
    return [e for e in stretches if curve.share_of(arrangement.middle(e), tolerance) is not None]


def cut_at_axis(profile: Profile, defect: Defect) -> Iterator[Candidate]:
    """The candidate that cuts off what a loop has past the axis, and closes it along the axis."""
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
    candidate = _without_stretches(profile, arrangement, gone)
    candidate.text = profile.words.say("Cut the profile off at the axis")
    for start, end in zip(places[::2], places[1::2], strict=False):
        geo = candidate.next_id()
        candidate.edit.add_lines.append((as_vec(start), as_vec(end)))
        for own, part in ((Ref(H_AXIS), "imag"), (Ref(V_AXIS), "real")):
            if max(abs(getattr(at, part)) for at in (start, end)) <= wiring.tolerance:
                candidate.add(Kind.PointOnObject, Ref(geo, START), own)
                candidate.add(Kind.PointOnObject, Ref(geo, END), own)
    yield candidate


def _without_stretches(profile: Profile, arrangement: Arrangement, gone: set[Stretch]) -> Candidate:
    """The candidate that takes stretches out of the profile.

    Edges that go wholly become construction, so that their constraints stay.
    """
    words = profile.words
    candidate = Candidate(profile, "", lost_length=sum(each.length for each in sorted(gone)))
    new_refs: dict[Ref, Ref | None] = {}
    for geo in sorted({each.geo for each in gone}):
        if parts := _parts([each for each in arrangement.of_edge[geo] if each not in gone]):
            new_refs |= _trim(candidate, geo, parts)
        else:
            candidate.edit.make_construction.append(geo)
    trimmed = [each.edge for each in candidate.edit.trim]
    numbers = [number for geo in trimmed for number in profile.numbers_on.get(geo, ())]
    candidate.reattach(numbers, lambda ref: new_refs.get(ref, ref))
    candidate.remove_dangling()
    cut, whole = edge_names(words, trimmed), edge_names(words, candidate.edit.make_construction)
    if not candidate.edit.make_construction:
        candidate.text = words.say("Trim {edges}", edges=cut)
    elif not trimmed:
        candidate.text = words.say("Make {edges} construction geometry", edges=whole)
    else:
        candidate.text = words.say(
            "Trim {edges}, and make {others} construction geometry", edges=cut, others=whole
        )
    return candidate


def _parts(kept: list[Stretch]) -> list[_Span]:
    """The spans of an edge that its remaining stretches make up."""
    runs: list[list[Stretch]] = []
    for stretch in kept:
        if (
            runs
            and runs[-1][-1].head == stretch.tail
            and stretch.low - runs[-1][-1].high < _ADJOINING
        ):
            runs[-1].append(stretch)
        else:
            runs.append([stretch])
    parts = [(run[0].low, run[-1].high) for run in runs]
    # On a closed curve, the last part may run on into the first.
    if len(parts) > 1 and parts[-1][1] > 1 and abs(parts[-1][1] - 1 - parts[0][0]) < _SAME_SHARE:
        parts[0] = parts.pop()[0], parts[0][1] + 1
    return parts


def _trim(candidate: Candidate, geo: int, parts: list[_Span]) -> dict[Ref, Ref | None]:
    """Add to a candidate the trim of one edge, and tell what becomes of its two ends."""
    profile = candidate.profile
    curve, element = profile.wiring.curves[geo], profile.sketch.geometry[geo]
    further = range(candidate.next_id(), candidate.next_id() + len(parts) - 1)
    keep = tuple((as_vec(curve.at(low)), as_vec(curve.at(high))) for low, high in parts)
    candidate.edit.trim.append(Trim(geo, keep))
    for other in further:
        if isinstance(element, Line):
            candidate.add(Kind.Tangent, Ref(geo), Ref(other))
        elif isinstance(element, Circle):
            candidate.add(Kind.Coincident, Ref(geo, CENTRE), Ref(other, CENTRE))
            candidate.add(Kind.Equal, Ref(geo), Ref(other))
    if isinstance(element, BSpline):
        candidate.delete_internal_geometry(geo)
    for number, each in profile.constraints_on(geo):
        if _measures_extent(each, isinstance(element, Line)):
            candidate.edit.remove.add(number)
    near = 2 * ERROR_MARGIN * profile.wiring.tolerance / curve.length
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
