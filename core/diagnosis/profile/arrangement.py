"""The edges cut into stretches wherever they meet, and which stretches a clean outline lacks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ...basics.classes import Classes
from .wiring import Wiring


class Stretch(NamedTuple):
    geo: int
    #: On a closed curve, ``high`` may pass 1.
    low: float
    high: float
    #: The junctions at its two ends.
    tail: int
    head: int
    length: float


class Arrangement:
    """A junction is a node or a meeting. A chain runs on through junctions of two stretches."""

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
                if (high - low) * length <= 10 * wiring.tolerance:
                    same.union(min(a, b), max(a, b))
        self.of_edge: dict[int, list[Stretch]] = {}
        self.at_junction: dict[int, list[Stretch]] = defaultdict(list)
        for geo, curve in wiring.curves.items():
            self.of_edge[geo] = [
                Stretch(geo, low, high, same.find(a), same.find(b), curve.length_between(low, high))
                for (low, a), (high, b) in self._neighbours(geo, cuts[geo])
                if (high - low) * curve.length > 10 * wiring.tolerance
            ]
            for stretch in self.of_edge[geo]:
                self.at_junction[stretch.tail].append(stretch)
                self.at_junction[stretch.head].append(stretch)

    def _neighbours(
        self, geo: int, cuts: list[tuple[float, int]]
    ) -> Iterator[tuple[tuple[float, int], tuple[float, int]]]:
        is_round = self._wiring.curves[geo].is_closed and cuts
        return pairwise([*cuts, (cuts[0][0] + 1, cuts[0][1])] if is_round else cuts)

    def junction_near(self, at: complex, geo: int) -> int | None:
        junctions = [end for each in self.of_edge[geo] for end in (each.tail, each.head)]
        return min(junctions, key=lambda end: abs(self.places[end] - at), default=None)

    def middle(self, stretch: Stretch) -> complex:
        return self._wiring.curves[stretch.geo].at((stretch.low + stretch.high) / 2)

    def left_at(self, junction: int, gone: set[Stretch]) -> list[Stretch]:
        return [each for each in self.at_junction[junction] if each not in gone]

    def chains_from(self, junction: int, gone: set[Stretch]) -> list[tuple[list[Stretch], int]]:
        """Each chain with its last junction: those that dangle first, and then the shortest."""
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

    def untangled(self, junctions: Iterable[int], first: list[Stretch]) -> set[Stretch]:
        """``first``, and what must go too for these junctions and all on the way to be plain."""
        gone = set(first)
        pending = [*(end for each in first for end in (each.tail, each.head)), *junctions]
        while pending:
            here = pending.pop()
            while (count := len(self.left_at(here, gone))) > 2 or count == 1:
                chain, reached = self.chains_from(here, gone)[0]
                gone.update(chain)
                pending.append(reached)
        return gone
