"""What keeps the edges, as they are drawn, from bounding faces. Each cause is told once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from ...basics.classes import Classes
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.curves import Curve
from ...sketch.geometry import Vec
from ...sketch.model import END, START, Ref
from ..report import ProfileKind
from .box_tree import overlapping
from .meetings import Meeting
from .wiring import CONFUSION, ERROR_MARGIN, EdgePair, Wiring, is_shorter

Cause = Literal[
    "gap", "stray", "open end", "duplicate", "overlap", "fork", "tee", "axis", "crossing", "touch",
    "tiny", "unjoined",
]  # fmt: skip
#: In the order of the report.
KIND_OF: dict[Cause, ProfileKind] = {
    "duplicate": "duplicate",
    "gap": "gap",
    "overlap": "overlap",
    "fork": "branch",
    "tee": "branch",
    "stray": "gap",
    "open end": "gap",
    "crossing": "crossing",
    "touch": "crossing",
    "axis": "crossing",
    "tiny": "tiny",
    "unjoined": "unjoined",
}
_RANKS = {cause: rank for rank, cause in enumerate(KIND_OF)}
#: No workshop makes an edge shorter than this many millimetres on purpose, ...
_TINY_LENGTH = 0.01001
#: ... unless the sketch is small or finely divided: it must be below this share of its median edge.
_TINY_SHARE = 0.05
Axis = tuple[Vec, Vec]
#: The search for partners widens by this factor in each round.
_WIDER = 4
#: A wire whose ends are this share of its length apart is straight, and not meant to close.
_STRAIGHT = 0.99
#: An end overshoots a corner by at most this share of the shorter wire. More is a branch.
_OVERSHOOT = 0.1
#: The first search for partners is so many rounds narrower than a gap that can be seen.
_ROUNDS_UNSEEN = 3
#: An edge that shares this much of its length with another is a copy of it.
_WHOLE_EDGE = 0.99
#: A defect within so many widths of a gap too narrow to see is a part of that gap.
_AROUND_GAP = 20
#: The side to which an edge leaves is read this share of it away from its end.
_OFF_END = 0.01
#: The step, as a share of a curve, of the difference that gives its tangent.
_TANGENT_STEP = 1e-6


class Defect(NamedTuple):
    """One cause of a profile's fault, before it is judged by use and put in words."""

    cause: Cause
    #: For a duplicate the copy comes first, and for a tee the edge that is met comes last.
    edges: tuple[int, ...]
    at: complex
    ends: tuple[Ref, ...] = ()
    #: The width of a gap, the length of an overlap or tiny edge, or the reach past an axis.
    size: float = 0.0
    #: It leaves a wire open, so that FreeCAD says "Wire is not closed".
    opens: bool = False
    axis: Axis | None = None

    @property
    def kind(self) -> ProfileKind:
        return KIND_OF[self.cause]


def find_defects(wiring: Wiring, axes: Iterable[Axis] = ()) -> list[Defect]:
    """The defects that the drawing shows, in the report's order: all but unjoined ends."""
    found = list(_tiny_edges(wiring))
    has_odd_nodes = any(len(ends) != 2 for ends in wiring.ends_at.values())
    if has_odd_nodes or wiring.meetings or wiring.shared:
        found += _DefectSearch(wiring, found).defects()
    for axis in axes:
        found += _across_axis(wiring, axis)
    return sorted(found, key=lambda each: _RANKS[each.cause])


def unseen_length(wiring: Wiring) -> float:
    """The length of a gap or an edge that is less than a pixel when the sketch fills the screen."""
    return SIGNIFICANT * wiring.size


def _tiny_edges(wiring: Wiring) -> Iterator[Defect]:
    """The sketch's own edges that have no length, or too little to be meant."""
    for geo, curve in wiring.collapsed.items():
        if geo >= 0:
            yield Defect("tiny", (geo,), curve.start, size=curve.length)
    if not any(is_shorter(curve, _TINY_LENGTH) for curve in wiring.curves.values()):
        return
    lengths = sorted(curve.length for curve in wiring.curves.values())
    limit = min(_TINY_LENGTH, unseen_length(wiring), _TINY_SHARE * lengths[len(lengths) // 2])
    for geo, curve in wiring.curves.items():
        if curve.length <= limit and geo >= 0:
            opens = _has_odd_node(wiring, [geo])
            yield Defect("tiny", (geo,), curve.at(0.5), size=curve.length, opens=opens)


def _has_odd_node(wiring: Wiring, geos: Iterable[int]) -> bool:
    """Whether any of these edges ends at a node with an odd number of ends, so a wire is open."""
    nodes = (node for geo in geos for node in wiring.nodes_of.get(geo, ()))
    return any(len(wiring.ends_at[node]) % 2 for node in nodes)


class _DefectSearch:
    """Finds the gaps, duplicates, overlaps, branches and crossings of one wiring.

    Duplicates and loose tiny edges are set aside, so that what they cause is not told again.
    """

    def __init__(self, wiring: Wiring, tiny: list[Defect]) -> None:
        self._wiring = wiring
        self._originals = self._copies()
        self._tiny = {each.edges[0] for each in tiny}
        self._aside = {*self._originals, *(geo for geo in self._tiny if self._dangles(geo))}
        self._ends_at = {
            node: kept
            for node, ends in wiring.ends_at.items()
            if (kept := [end for end in ends if end.geo not in self._aside])
        }
        self._wires = Classes[int]()
        for ends in self._ends_at.values():
            if len(ends) == 2:
                self._wires.union(ends[0].geo, ends[1].geo)
        #: The nodes that lie on an edge, with the first such edge and the share of it.
        self._hosts: dict[Ref, tuple[int, float]] = {}
        self._inner: list[tuple[EdgePair, Meeting]] = []
        #: The nodes at which an overlap starts or ends.
        self._bounds: set[Ref] = set()
        #: Edges with a gap too narrow to see between them, which may therefore cross unseen.
        self._near_misses: dict[frozenset[int], Defect] = {}

    def defects(self) -> Iterator[Defect]:
        """All that it finds. The order of the searches matters, as each notes what it has told."""
        self._sort_meetings()
        overlaps = list(self._overlaps())
        if self._wiring.is_whole:
            yield from self._gaps()
        for copy, original in self._originals.items():
            curve = self._wiring.curves[copy]
            opens = _has_odd_node(self._wiring, [copy])
            yield Defect("duplicate", (copy, original), curve.at(0.5), opens=opens)
        others = (*overlaps, *self._forks(), *self._t_junctions(), *self._crossings())
        yield from (each for each in others if not self._is_part_of_gap(each))

    def _copies(self) -> dict[int, int]:
        """The edge that each copy repeats. An external edge is never the copy."""
        wiring, originals = self._wiring, dict[int, int]()
        for (first, second), stretches in wiring.shared.items():
            a, b = wiring.curves[first], wiring.curves[second]
            is_whole = sum(each.length for each in stretches) > _WHOLE_EDGE * max(
                a.length, b.length
            )
            if is_whole and (first, second) not in wiring.meetings:
                copy, original = (first, second) if second < 0 <= first else (second, first)
                originals.setdefault(copy, original)
        return originals

    def _dangles(self, geo: int) -> bool:
        """Whether a tiny edge leads nowhere from a place that is whole without it."""
        counts = [len(self._wiring.ends_at[node]) for node in self._wiring.nodes_of.get(geo, ())]
        return 2 not in counts

    def _sort_meetings(self) -> None:
        """Divide the meetings into nodes on an edge (``_hosts``) and the rest (``_inner``)."""
        wiring = self._wiring
        for pair, meetings in wiring.meetings.items():
            if not (self._aside.isdisjoint(pair) and self._tiny.isdisjoint(pair)):
                continue
            for meeting in meetings:
                for side in (0, 1):
                    geo, share = pair[side], meeting.shares[side]
                    if share in (0.0, 1.0) and geo in wiring.nodes_of:
                        node = wiring.nodes_of[geo][int(share)]
                        self._hosts.setdefault(node, (pair[1 - side], meeting.shares[1 - side]))
                        break
                else:
                    self._inner.append((pair, meeting))

    def _overlaps(self) -> Iterator[Defect]:
        """The edges that lie partly on each other. This also fills ``_bounds``."""
        wiring = self._wiring
        for pair, stretches in wiring.shared.items():
            if not (self._aside.isdisjoint(pair) and self._tiny.isdisjoint(pair)):
                continue
            length = sum(each.length for each in stretches)
            limits = [at for each in stretches for at in (each.start, each.end)]
            ends = [Ref(geo, pos) for geo in pair if geo in wiring.nodes_of for pos in (START, END)]
            nodes = {
                wiring.node(end)
                for end in ends
                if min(abs(wiring.place(end) - at) for at in limits)
                <= ERROR_MARGIN * wiring.tolerance
            }
            are_open = all(len(self._ends_at[node]) == 1 for node in nodes)
            if not (are_open and length <= min(_TINY_LENGTH, unseen_length(wiring))):
                self._bounds |= nodes
            opens = any(len(wiring.ends_at[node]) % 2 for node in nodes)
            yield Defect("overlap", pair, stretches[0].middle, size=length, opens=opens)

    def _gaps(self) -> Iterator[Defect]:
        """The gaps between open ends that pair up, and then the open ends that are left."""
        wiring, find = self._wiring, self._wires.find
        lone = [ends[0] for ends in self._ends_at.values() if len(ends) == 1]
        lengths = {
            wire: wiring.length_of(self._wires.members(wire))
            for wire in {find(e.geo) for e in lone}
        }
        ends = [
            OpenEnd(
                end,
                wiring.place(end),
                find(end.geo),
                lengths[find(end.geo)],
                self._hosts.get(wiring.node(end), (None,))[0],
            )
            for end in lone
            if wiring.node(end) not in self._bounds
        ]
        unseen = unseen_length(wiring)
        pairs, left = paired(ends, unseen)
        for a, b in pairs:
            width, edges = abs(a.at - b.at), (a.ref.geo, b.ref.geo)
            gap = Defect("gap", edges, (a.at + b.at) / 2, (a.ref, b.ref), width, opens=True)
            if width <= unseen:
                self._near_misses[frozenset(edges)] = gap
            yield gap
        by_wire = defaultdict(list)
        for end in left:
            by_wire[end.wire].append(end)
        forks = (ends for ends in self._ends_at.values() if len(ends) > 2)
        # The free end of a spur is told with its branch.
        spurs = {find(end.geo) for ends in forks for end in ends}
        spurs.update(end.wire for end in left if end.host is not None)
        spurs.update(find(end.geo) for end in lone if wiring.node(end) in self._bounds)
        for wire, own in by_wire.items():
            # An edge and its copy close on each other.
            if wire not in spurs and _has_odd_node(wiring, (end.ref.geo for end in own)):
                refs = tuple(end.ref for end in own)
                cause: Cause = "stray" if len(own) == 2 else "open end"
                edges_of = self._wires.members(wire) if len(own) == 2 else [refs[0].geo]
                yield Defect(cause, tuple(sorted(edges_of)), own[0].at, refs, opens=True)

    def _is_part_of_gap(self, defect: Defect) -> bool:
        """Whether a defect is only two edges running past each other at a gap too narrow to see."""
        gap = self._near_misses.get(frozenset(defect.edges))
        return gap is not None and abs(gap.at - defect.at) <= _AROUND_GAP * gap.size

    def _forks(self) -> Iterator[Defect]:
        """The nodes of more than two ends: branches, or loops that touch."""
        lone = (ends[0] for ends in self._ends_at.values() if len(ends) == 1)
        open_wires = {self._wires.find(end.geo) for end in lone}
        for node, ends in self._ends_at.items():
            if len(ends) > 2 and node not in self._bounds:
                wires = [self._wires.find(end.geo) for end in ends]
                are_loops = all(wires.count(wire) == 2 for wire in wires)
                edges = tuple(dict.fromkeys(end.geo for end in ends))
                at = self._wiring.place(ends[0])
                opens = len(ends) % 2 == 1 or not open_wires.isdisjoint(wires)
                yield Defect("touch" if are_loops else "fork", edges, at, tuple(ends), opens=opens)

    def _t_junctions(self) -> Iterator[Defect]:
        """The nodes that lie in the middle of another edge: a branch, a touch or a crossing."""
        curves = self._wiring.curves
        for node, (host, _) in self._hosts.items():
            ends = self._ends_at[node]
            if node in self._bounds or len(ends) > 2 or self._is_beside_tiny(node, host):
                continue
            edges, at = (*(end.geo for end in ends), host), self._wiring.place(ends[0])
            if len(ends) == 1:
                yield Defect("tee", edges, at, tuple(ends), opens=True)
                continue
            inside = (
                curves[end.geo].at(_OFF_END if end.pos == START else 1 - _OFF_END) for end in ends
            )
            sides = {_is_left_of(curves[host], point) for point in inside}
            yield Defect("touch" if len(sides) == 1 else "crossing", edges, at, tuple(ends))

    def _is_beside_tiny(self, node: Ref, host: int) -> bool:
        """Whether only a tiny edge lies between a node and an end of the edge that it is on."""
        between = self._tiny.intersection(end.geo for end in self._ends_at[node])
        nodes_of = self._wiring.nodes_of
        return any(set(nodes_of[geo]) & set(nodes_of.get(host, ())) for geo in between)

    def _crossings(self) -> Iterator[Defect]:
        """The places where two edges cross or touch away from their ends."""
        nodes_of = self._wiring.nodes_of
        for pair, meeting in self._inner:
            # An edge that passes through a node meets all its edges there, and is told as a tee.
            is_told = any(
                self._hosts.get(node, (None,))[0] == other
                and abs(self._wiring.place(self._ends_at[node][0]) - meeting.at) <= _TINY_LENGTH**2
                for geo, other in (pair, pair[::-1])
                for node in nodes_of.get(geo, ())
            )
            if not is_told:
                yield Defect("touch" if meeting.is_touch else "crossing", pair, meeting.at)


def _is_left_of(curve: Curve, point: complex) -> bool:
    """Whether a point lies to the left of a curve, seen along it at its nearest place."""
    share = curve.nearest(point)
    along = curve.at(min(1.0, share + _TANGENT_STEP)) - curve.at(max(0.0, share - _TANGENT_STEP))
    return ((point - curve.at(share)) * along.conjugate()).imag > 0


def _across_axis(wiring: Wiring, axis: Axis) -> Iterator[Defect]:
    """The loops that lie on both sides of an axis. FreeCAD revolves separate loops on either."""
    origin, towards = complex(*axis[0]), complex(*axis[1])
    if origin == towards:
        return
    left = 1j * (towards - origin) / abs(towards - origin)
    for edges in wiring.loops.values():
        reaches = []
        for side in (left, -left):
            tips = ((wiring.curves[geo].farthest(side), geo) for geo in edges)
            reaches.append(
                max((((at - origin) / side).real, geo, (at.real, at.imag)) for at, geo in tips)
            )
        reach, geo, at = min(reaches)
        if reach > wiring.tolerance:
            yield Defect("axis", (geo,), complex(*at), size=reach, axis=axis)


class OpenEnd(NamedTuple):
    """The end of an edge that no other end meets."""

    ref: Ref
    at: complex
    wire: int
    wire_length: float
    #: The edge on which it lies, if any.
    host: int | None


def paired(
    ends: Sequence[OpenEnd], unseen: float
) -> tuple[list[tuple[OpenEnd, OpenEnd]], list[OpenEnd]]:
    """Pair the open ends that were meant to meet, the nearest first. Also give those left over.

    A distance of ``unseen`` is always near enough. Each round pairs the ends within a radius, so
    that the next one finds few within its own.
    """
    partners: dict[int, int] = {}
    waiting = list(range(len(ends)))
    radius = max(unseen / _WIDER**_ROUNDS_UNSEEN, CONFUSION)
    # An end on an edge can meet only a loose end of that edge, or one too near to see.
    hosts = {None, *(end.ref.geo for end in ends if end.host is None)}
    reaches = [max(unseen, end.wire_length) if end.host in hosts else unseen for end in ends]
    while len(waiting) > 1:
        boxes = [(at.real, at.imag, at.real, at.imag) for at in (ends[i].at for i in waiting)]
        near = ((waiting[a], waiting[b]) for a, b in overlapping(boxes, radius))
        for distance, a, b in sorted((abs(ends[a].at - ends[b].at), a, b) for a, b in near):
            is_free = distance <= radius and a not in partners and b not in partners
            if is_free and _may_meet(ends[a], ends[b], distance, unseen):
                partners[a], partners[b] = b, a
        waiting = [i for i in waiting if i not in partners and radius < reaches[i]]
        radius *= _WIDER
    pairs = [(ends[a], ends[b]) for a, b in sorted(partners.items()) if a < b]
    return pairs, [end for index, end in enumerate(ends) if index not in partners]


def _may_meet(a: OpenEnd, b: OpenEnd, distance: float, unseen: float) -> bool:
    """Whether two open ends are near enough, for the length of their wires, to be one gap."""
    if a.wire == b.wire and distance > _STRAIGHT * a.wire_length:
        return False
    if distance <= unseen:
        return True
    if a.host is None and b.host is None:
        return distance <= min(a.wire_length, b.wire_length)
    # An end on an edge is a branch, unless that edge merely runs on a little past it.
    is_overshot = (a.host, b.host) in ((b.ref.geo, None), (None, a.ref.geo))
    return is_overshot and distance <= min(a.wire_length, b.wire_length) * _OVERSHOOT
