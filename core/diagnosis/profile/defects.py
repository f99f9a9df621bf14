"""What keeps the edges, as they are drawn, from bounding faces. Each cause is told once."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from ...basics.classes import Classes
from ...numerics.tolerances import SIGNIFICANT
from ...sketch.curves import Curve
from ...sketch.geometry import Vec
from ...sketch.model import END, START, Ref
from ..report import ProfileKind
from .meetings import Meeting
from .open_ends import OpenEnd, paired
from .wiring import EdgePair, Wiring, is_shorter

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


class Defect(NamedTuple):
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
    """All but unjoined ends, which the drawing does not show."""
    found = list(_tiny_edges(wiring))
    has_odd_nodes = any(len(ends) != 2 for ends in wiring.ends_at.values())
    if has_odd_nodes or wiring.meetings or wiring.shared:
        found += _DefectSearch(wiring, found).defects()
    for axis in axes:
        found += _across_axis(wiring, axis)
    return sorted(found, key=lambda each: _RANKS[each.cause])


def unseen_length(wiring: Wiring) -> float:
    """A gap or an edge shorter than this is less than a pixel when the sketch fills the screen."""
    return SIGNIFICANT * wiring.size


def _tiny_edges(wiring: Wiring) -> Iterator[Defect]:
    for geo, speck in wiring.specks.items():
        if geo >= 0:
            yield Defect("tiny", (geo,), speck.start, size=speck.length)
    if not any(is_shorter(curve, _TINY_LENGTH) for curve in wiring.curves.values()):
        return
    lengths = sorted(curve.length for curve in wiring.curves.values())
    limit = min(_TINY_LENGTH, unseen_length(wiring), _TINY_SHARE * lengths[len(lengths) // 2])
    for geo, curve in wiring.curves.items():
        if curve.length <= limit and geo >= 0:
            opens = _has_odd_node(wiring, [geo])
            yield Defect("tiny", (geo,), curve.at(0.5), size=curve.length, opens=opens)


def _has_odd_node(wiring: Wiring, geos: Iterable[int]) -> bool:
    nodes = (node for geo in geos for node in wiring.nodes_of.get(geo, ()))
    return any(len(wiring.ends_at[node]) % 2 for node in nodes)


class _DefectSearch:
    """Duplicates and loose tiny edges are set aside, so that what they cause is not told again."""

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
        self._sort_meetings()
        overlaps = list(self._overlaps())
        if self._wiring.is_whole:
            yield from self._gaps()
        for copy, original in self._originals.items():
            curve = self._wiring.curves[copy]
            opens = _has_odd_node(self._wiring, [copy])
            yield Defect("duplicate", (copy, original), curve.at(0.5), opens=opens)
        others = (*overlaps, *self._forks(), *self._tees(), *self._crossings())
        yield from (each for each in others if not self._is_part_of_gap(each))

    def _copies(self) -> dict[int, int]:
        """The edge that each copy repeats. An external edge is never the copy."""
        wiring, originals = self._wiring, dict[int, int]()
        for (first, second), stretches in wiring.shared.items():
            a, b = wiring.curves[first], wiring.curves[second]
            is_whole = sum(each.length for each in stretches) > 0.99 * max(a.length, b.length)
            if is_whole and (first, second) not in wiring.meetings:
                copy, original = (first, second) if second < 0 <= first else (second, first)
                originals.setdefault(copy, original)
        return originals

    def _dangles(self, geo: int) -> bool:
        """Whether a tiny edge leads nowhere from a place that is whole without it."""
        counts = [len(self._wiring.ends_at[node]) for node in self._wiring.nodes_of.get(geo, ())]
        return 2 not in counts

    def _sort_meetings(self) -> None:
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
                if min(abs(wiring.place(end) - at) for at in limits) <= 10 * wiring.tolerance
            }
            are_open = all(len(self._ends_at[node]) == 1 for node in nodes)
            if not (are_open and length <= min(_TINY_LENGTH, unseen_length(wiring))):
                self._bounds |= nodes
            opens = any(len(wiring.ends_at[node]) % 2 for node in nodes)
            yield Defect("overlap", pair, stretches[0].middle, size=length, opens=opens)

    def _gaps(self) -> Iterator[Defect]:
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
        gap = self._near_misses.get(frozenset(defect.edges))
        return gap is not None and abs(gap.at - defect.at) <= 20 * gap.size

    def _forks(self) -> Iterator[Defect]:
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

    def _tees(self) -> Iterator[Defect]:
        curves = self._wiring.curves
        for node, (host, _) in self._hosts.items():
            ends = self._ends_at[node]
            if node in self._bounds or len(ends) > 2 or self._is_beside_tiny(node, host):
                continue
            edges, at = (*(end.geo for end in ends), host), self._wiring.place(ends[0])
            if len(ends) == 1:
                yield Defect("tee", edges, at, tuple(ends), opens=True)
                continue
            inside = (curves[end.geo].at(0.01 if end.pos == START else 0.99) for end in ends)
            sides = {_is_left_of(curves[host], point) for point in inside}
            yield Defect("touch" if len(sides) == 1 else "crossing", edges, at, tuple(ends))

    def _is_beside_tiny(self, node: Ref, host: int) -> bool:
        between = self._tiny.intersection(end.geo for end in self._ends_at[node])
        nodes_of = self._wiring.nodes_of
        return any(set(nodes_of[geo]) & set(nodes_of.get(host, ())) for geo in between)

    def _crossings(self) -> Iterator[Defect]:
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
    share = curve.nearest(point)
    along = curve.at(min(1.0, share + 1e-6)) - curve.at(max(0.0, share - 1e-6))
    return ((point - curve.at(share)) * along.conjugate()).imag > 0


def _across_axis(wiring: Wiring, axis: Axis) -> Iterator[Defect]:
    """The loops that lie on both sides. FreeCAD revolves separate loops on either side."""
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
