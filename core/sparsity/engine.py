"""The pebble game of Lee and Streinu, with hyperedges and a capacity for each vertex.

A set of edges is *independent* if each non-empty subset F has at most ``capacity(V(F)) - l`` edges.
The game holds an independent set. Each edge is covered by a pebble from one of its ends, its
*tail*, and points to its other ends. A further edge fits exactly if ``l + 1`` pebbles can be
brought to its ends.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from operator import index
from typing import Generic, TypeVar

from ..basics import Ends, integer
from ._growth import grow

Key = TypeVar("Key", bound=Hashable)


class PebbleGame(Generic[Key]):
    """An independent set of edges on the vertices 0, 1, ..., to be changed one edge at a time.

    An edge is a hashable key with a tuple of ends: one for a loop, two, or more for a hyperedge.
    Repeated ends count once. An edge whose ends have a capacity of ``l`` or less never fits.
    Queries move pebbles, and so change the orientation, but never the set of edges.

    >>> game = PebbleGame([2, 2, 2], 3)
    >>> [game.try_insert(key, ends) for key, ends in [("a", (0, 1)), ("b", (1, 2)), ("c", (1, 0))]]
    [True, True, False]
    >>> game.circuit((1, 0))
    ['a']
    """

    def __init__(self, capacities: Iterable[int], l: int) -> None:
        self._capacity = list(map(index, capacities))
        integer("a capacity", min(self._capacity, default=0), 0)
        self._l = integer("l", l, 0)
        self._pebbles = self._capacity.copy()
        self._tail: dict[Key, int] = {}
        self._out: list[dict[Key, Ends]] = [{} for _ in self._capacity]
        self._incident: list[dict[Key, Ends]] = [{} for _ in self._capacity]

    def __len__(self) -> int:
        return len(self._tail)

    def __contains__(self, key: object) -> bool:
        return key in self._tail

    def __iter__(self) -> Iterator[Key]:
        return iter(self._tail)

    def add_vertex(self, capacity: int) -> int:
        """Add a vertex with that many pebbles, and return its number."""
        capacity = integer("a capacity", capacity, 0)
        self._capacity.append(capacity)
        self._pebbles.append(capacity)
        self._out.append({})
        self._incident.append({})
        return len(self._capacity) - 1

    def pebbles(self, vertex: int) -> int:
        """Count the free pebbles on a vertex."""
        return self._pebbles[vertex]

    def tail(self, key: Key) -> int:
        """Return the vertex whose pebble covers an edge."""
        return self._tail[key]

    def ends(self, key: Key) -> Ends:
        """Return the distinct ends of an edge."""
        return self._out[self._tail[key]][key]

    def out_edges(self, vertex: int) -> Mapping[Key, Ends]:
        """Return the edges whose tail is the vertex, as a live view that must not be changed."""
        return self._out[vertex]

    def incident_edges(self, vertex: int) -> Mapping[Key, Ends]:
        """Return all edges at the vertex, as a live view that must not be changed."""
        return self._incident[vertex]

    def fits(self, ends: Ends) -> bool:
        """Say whether a new edge with these ends would be independent."""
        return self._find_tail(self._distinct(ends)) is not None

    def surely_fits(self, ends: Ends) -> bool:
        """Say whether a new edge is known to fit without any search. False proves nothing."""
        ends = self._distinct(ends)
        return (
            sum(map(self._pebbles.__getitem__, ends)) > self._l
            or self._fits_at_sparse_end(ends) is not None
        )

    def try_insert(self, key: Key, ends: Ends) -> bool:
        """Insert an edge if it is independent, and say whether it was."""
        if key in self._tail:
            raise ValueError(f"the edge {key!r} is in the game already")
        ends = self._distinct(ends)
        tail = self._find_tail(ends)
        if tail is None:
            return False
        self._place(key, ends, tail)
        return True

    def remove(self, key: Key) -> None:
        """Take an edge out and give its pebble back."""
        tail = self._tail.pop(key)
        self._pebbles[tail] += 1
        for vertex in self._out[tail].pop(key):
            del self._incident[vertex][key]

    def gather(self, ends: Ends, wanted: int) -> int:
        """Bring pebbles to the vertices until they hold ``wanted``; return how many they hold."""
        ends = self._distinct(ends)
        self._gather(ends, wanted)
        return sum(self._pebbles[vertex] for vertex in ends)

    def block(self, ends: Ends) -> list[int] | None:
        """Return the smallest tight vertex set around the ends, or None if an edge there fits.

        For an edge that never fits, that is its ends alone.
        """
        ends = self._distinct(ends)
        if self._never_fits(ends):
            return list(ends)
        if self._fits_at_sparse_end(ends) is not None:
            return None
        reach = self._gather(ends, self._l + 1)
        return None if reach is None else list(reach)

    def circuit(self, ends: Ends) -> list[Key] | None:
        """Return the edges that form a circuit with a new edge, or None if that edge fits.

        The list is empty for an edge that never fits.
        """
        block = self.block(ends)
        if block is None:
            return None
        if self._never_fits(block):
            return []
        return [key for vertex in block for key in self._out[vertex]]

    def component(self, ends: Ends) -> set[int] | None:
        """Return the largest tight vertex set around the ends, or None if there is none.

        The ends must have a capacity above ``l``. A vertex of capacity 0 is included only if it is
        one of the ends or has an edge in the component.
        """
        if self._never_fits(self._distinct(ends)):
            raise ValueError(f"the vertices {ends} need a capacity above l = {self._l}")
        block = self.block(ends)
        return None if block is None else grow(self, block)

    def components(self) -> list[set[int]]:
        """Return the vertex sets of the maximal tight subgraphs that have an edge."""
        found = []
        covered: set[Key] = set()
        for key in list(self._tail):
            if key not in covered and (component := self.component(self.ends(key))):
                found.append(component)
                # The component holds only its l pebbles, so no edge leaves it.
                for vertex in component:
                    covered.update(self._out[vertex])
        return found

    def _distinct(self, ends: Ends) -> Ends:
        n, ends = len(self._capacity), tuple(ends)
        if len(ends) == 2 and (0 <= ends[0] < ends[1] < n or 0 <= ends[1] < ends[0] < n):
            return ends
        if not ends or min(ends) < 0 or max(ends) >= n:
            raise ValueError(f"an edge needs ends in range({n}), not {ends!r}")
        return tuple(dict.fromkeys(ends))

    def _never_fits(self, ends: Iterable[int]) -> bool:
        return sum(map(self._capacity.__getitem__, ends)) <= self._l

    def _place(self, key: Key, ends: Ends, tail: int) -> None:
        self._pebbles[tail] -= 1
        self._tail[key] = tail
        self._out[tail][key] = ends
        for vertex in ends:
            self._incident[vertex][key] = ends

    def _find_tail(self, ends: Ends) -> int | None:
        """Return an end whose pebble may cover a new edge, or None if the edge does not fit."""
        tail = self._fits_at_sparse_end(ends)
        if tail is not None:
            return tail
        if self._never_fits(ends) or self._gather(ends, self._l + 1) is not None:
            return None
        return max(ends, key=self._pebbles.__getitem__)

    def _fits_at_sparse_end(self, ends: Ends) -> int | None:
        """Return an end with so few edges that a new one fits without a search, if there is one.

        A circuit has more edges at each vertex than its capacity, unless all its edges meet there.
        """
        capacity = self._capacity
        for vertex in ends:
            edges = self._incident[vertex]
            if len(edges) >= capacity[vertex]:
                continue
            room = -self._l
            for end in ends:
                room += capacity[end]
            if len(edges) < room or (room > 0 and self._star_has_room(ends, edges.values(), room)):
                return vertex
        return None

    def _star_has_room(self, ends: Ends, star: Iterable[Ends], room: int) -> bool:
        """Say whether a new edge fits beside the star even if its edges share all further ends."""
        further = []
        for other in star:
            extra = 0
            for end in other:
                if end not in ends:
                    extra += self._capacity[end]
            further.append(extra)
        further.sort()
        for extra in further:
            room -= 1
            if room + extra <= 0:
                return False
        return True

    def _gather(self, ends: Ends, wanted: int) -> dict[int, int] | None:
        """Collect pebbles on the ends. If too few are found, return all that the ends reach."""
        for _ in range(wanted - sum(map(self._pebbles.__getitem__, ends))):
            parent = dict.fromkeys(ends, -1)
            source = self._search(parent)
            if source is None:
                return parent
            self._reverse_path(source, parent)
        return None

    def _search(self, parent: dict[int, int]) -> int | None:
        """Find the nearest free pebble beyond the vertices in ``parent``, and record the way."""
        out, pebbles = self._out, self._pebbles
        queue = list(parent)
        for vertex in queue:
            for ends in out[vertex].values():
                for head in ends:
                    if head not in parent:
                        parent[head] = vertex
                        if pebbles[head]:
                            return head
                        queue.append(head)
        return None

    def _reverse_path(self, head: int, parent: dict[int, int]) -> None:
        """Move a pebble from ``head`` back to the start of the search."""
        out = self._out
        self._pebbles[head] -= 1
        while (vertex := parent[head]) >= 0:
            for key, ends in out[vertex].items():
                if head in ends:
                    out[head][key] = out[vertex].pop(key)
                    self._tail[key] = head
                    break
            head = vertex
        self._pebbles[head] += 1
