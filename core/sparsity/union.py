"""The union of count matroids, by Edmonds' shortest augmenting paths."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Generic

from ..basics import Ends
from .engine import Key, PebbleGame

_Placement = Sequence[Ends | None]


class _Blocks(Generic[Key]):
    """The tight vertex sets found so far in a game whose edges do not change."""

    def __init__(self, game: PebbleGame[Key]) -> None:
        self._game = game
        self._largest_at: dict[int, set[int]] = {}
        self._closed: set[int] = set()

    def extend(self, ends: Ends) -> list[int] | None:
        """Return the block around the ends, perhaps less what is known, or None if an edge fits."""
        game = self._game
        if game._never_fits(set(ends)):
            return []
        if game._l == 0:
            return self._extend_closed(ends)
        if ends[0] in self._largest_at and self._largest_at[ends[0]].issuperset(ends):
            return []
        block = game.block(ends)
        members = set(block or ())
        for vertex in members:
            if len(self._largest_at.get(vertex, ())) < len(members):
                self._largest_at[vertex] = members
        return block

    def _extend_closed(self, ends: Ends) -> list[int] | None:
        """For l = 0 a block holds no pebble and no edge leaves it, so searches can stop at it."""
        seen = set(ends) - self._closed
        queue = sorted(seen)
        for vertex in queue:
            if self._game.pebbles(vertex):
                return None
            for heads in self._game.out_edges(vertex).values():
                for head in heads:
                    if head not in seen and head not in self._closed:
                        seen.add(head)
                        queue.append(head)
        self._closed |= seen
        return queue


class MatroidUnion(Generic[Key]):
    """A set of elements that is split among pebble games so that each part is independent.

    An element has a *placement*: its ends in each game, or None where it may not go. The games must
    start empty, and only the union may change their edges. They are searched in order, so put
    first the one whose searches are shortest.

    >>> forests = MatroidUnion([PebbleGame([1, 1], 1), PebbleGame([1, 1], 1)])
    >>> [forests.try_insert(key, [(0, 1), (0, 1)]) for key in "abc"]
    [True, True, False]
    >>> forests.circuit([(0, 1), (0, 1)])
    ['a', 'b']
    """

    def __init__(self, games: Iterable[PebbleGame[Key]]) -> None:
        self._games = tuple(games)
        if any(len(game) for game in self._games):
            raise ValueError("the games of a union must start empty")
        self._placement: dict[Key, _Placement] = {}
        self._part: dict[Key, int] = {}

    def __len__(self) -> int:
        return len(self._part)

    def __contains__(self, key: object) -> bool:
        return key in self._part

    def __iter__(self) -> Iterator[Key]:
        return iter(self._placement)

    def part(self, key: Key) -> int:
        """Return the index of the game that holds an element now."""
        return self._part[key]

    def try_insert(self, key: Key, placement: _Placement) -> bool:
        """Insert an element if it is independent, and say whether it was."""
        return self.insert_or_circuit(key, placement) is None

    def insert_or_circuit(self, key: Key, placement: _Placement) -> list[Key] | None:
        """Insert an element and return None, or return the others in its circuit."""
        if key in self._part:
            raise ValueError(f"the element {key!r} is in the union already")
        self._check(placement)
        part = self._open_part(placement)
        if part is not None:
            self._put(key, part, placement[part])
        else:
            displaced_by: dict[Key, Key | None] = {}
            exit_ = self._search(placement, displaced_by)
            if exit_ is None:
                return list(displaced_by)
            self._augment(key, placement, *exit_, displaced_by)
        self._placement[key] = tuple(placement)
        return None

    def circuit(self, placement: _Placement) -> list[Key] | None:
        """Return the elements that form a circuit with a new one, or None if that one fits."""
        self._check(placement)
        if self._open_part(placement) is not None:
            return None
        displaced_by: dict[Key, Key | None] = {}
        return list(displaced_by) if self._search(placement, displaced_by) is None else None

    def remove(self, key: Key) -> None:
        """Take an element out."""
        self._games[self._part.pop(key)].remove(key)
        del self._placement[key]

    def _check(self, placement: _Placement) -> None:
        if len(placement) != len(self._games):
            raise ValueError(f"a placement needs an entry for each of the {len(self._games)} games")

    def _open_part(self, placement: _Placement) -> int | None:
        # A search may fail at the cost of a large circuit, so first ask all games without one.
        for fits in (PebbleGame.surely_fits, PebbleGame.fits):
            for part, ends in enumerate(placement):
                if ends is not None and fits(self._games[part], ends):
                    return part
        return None

    def _put(self, key: Key, part: int, ends: Ends | None) -> None:
        if ends is None or not self._games[part].try_insert(key, ends):
            raise RuntimeError("a game was changed behind the back of its union")
        self._part[key] = part

    def _search(
        self, placement: _Placement, displaced_by: dict[Key, Key | None]
    ) -> tuple[Key, int] | None:
        """Find the nearest element that fits into another game, and that game.

        ``displaced_by`` records who would take each element's place; None is the new element.
        """
        # Without a memory, each element of a long circuit would search the same block again.
        full = [_Blocks(game) for game in self._games]
        listed = [_Blocks(game) for game in self._games]
        queue: list[tuple[Key | None, _Placement, int | None]] = [(None, placement, None)]
        for mover, places, own in queue:
            for part, ends in enumerate(places):
                if part == own or ends is None:
                    continue
                block = listed[part].extend(ends) or ()
                for key in [key for tail in block for key in self._games[part].out_edges(tail)]:
                    if key in displaced_by:
                        continue
                    displaced_by[key] = mover
                    # Testing on discovery spares the circuits of all that wait in the queue.
                    for target, other in enumerate(self._placement[key]):
                        if target == part or other is None:
                            continue
                        if full[target].extend(other) is None:
                            return key, target
                    queue.append((key, self._placement[key], part))
        return None

    def _augment(
        self,
        new: Key,
        placement: _Placement,
        last: Key,
        target: int,
        displaced_by: dict[Key, Key | None],
    ) -> None:
        moves = []
        key: Key | None = last
        while key is not None:
            moves.append((key, target, self._placement[key][target]))
            target = self._part[key]
            self._games[target].remove(key)
            key = displaced_by[key]
        moves.append((new, target, placement[target]))
        for move in moves:
            self._put(*move)
