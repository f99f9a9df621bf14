"""Grows a block of a pebble game into its component. This is part of the engine."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .engine import PebbleGame

# How many vertices a quick look for a pebble may visit.
_NEARBY = 32


def grow(game: PebbleGame[Any], block: list[int]) -> set[int]:
    """Extend a block that holds its l pebbles by every vertex that reaches no other pebble."""
    inside = set(block)
    loose: set[int] = set()
    if game._l == 0:  # Only then can a component be disconnected.
        for vertex, edges in enumerate(game._out):
            if edges:
                _absorb(game, vertex, inside, loose)
        return inside
    # Nothing tight hangs on one vertex of a capacity below l. So the busiest such vertex need
    # not be scanned, which keeps a hub with many components linear.
    incident = game._incident
    unscanned = block.copy()
    spared = None
    while unscanned:
        vertex = unscanned.pop()
        if game._capacity[vertex] < game._l:
            if spared is None:
                spared = vertex
                continue
            if len(incident[vertex]) > len(incident[spared]):
                spared, vertex = vertex, spared
        for key in incident[vertex]:
            tail = game._tail[key]
            if tail not in inside and not _near_pebble(game, tail, inside):
                unscanned += _absorb(game, tail, inside, loose)
    return inside


def _near_pebble(game: PebbleGame[Any], start: int, inside: set[int]) -> bool:
    """Look for a pebble close by, where a depth-first search might wander far past it."""
    queue = [start]
    for vertex in islice(queue, _NEARBY):
        if game._pebbles[vertex]:
            return True
        for ends in game._out[vertex].values():
            queue += [head for head in ends if head not in inside and head not in queue]
    return False


def _absorb(game: PebbleGame[Any], start: int, inside: set[int], loose: set[int]) -> list[int]:
    """Search from ``start``, and return the vertices that this adds to ``inside``.

    A vertex is ``loose`` if it reaches a pebble that is not inside. The search settles every
    vertex that it visits, by closing strongly connected parts as in Gabow's algorithm: a closed
    part reaches no pebble, and an open one reaches the head of the search.
    """
    absorbed: list[int] = []
    open_: list[int] = []
    index: dict[int, int] = {}
    part_starts: list[int] = []
    stack: list[tuple[int, Iterator[int]]] = [(-1, iter((start,)))]
    while stack:
        position, heads = stack[-1]
        for head in heads:
            if head in inside:
                continue
            if game._pebbles[head] or head in loose:
                loose.update(open_)
                return absorbed
            if head not in index:
                index[head] = len(open_)
                part_starts.append(len(open_))
                stack.append((len(open_), chain.from_iterable(game._out[head].values())))
                open_.append(head)
                break
            while part_starts[-1] > index[head]:
                part_starts.pop()
        else:
            stack.pop()
            if part_starts and part_starts[-1] == position:
                part_starts.pop()
                absorbed += open_[position:]
                inside.update(open_[position:])
                del open_[position:]
    return absorbed
