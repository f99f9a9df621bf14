"""Construction orders, found backwards by peeling.

The last object of a construction is incident with at most two others. Taking such an object away
never makes another harder to take, so a greedy pass finds an order whenever there is one.
"""

import heapq
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import NamedTuple

from .homogeneous import SAME, Positions, separation

Graph = Mapping[Hashable, Collection[Hashable]]
#: The antecedents of each object, in an order in which the objects can be constructed.
Order = dict[Hashable, tuple[Hashable, ...]]
Link = tuple[Hashable, Hashable]
#: Whether two objects are distinct enough to determine a third.
Apart = Callable[[Hashable, Hashable], bool]


class Peeled(NamedTuple):
    order: Order
    #: The objects that no order reaches. The order builds on them as if they were given.
    stuck: tuple[Hashable, ...]
    #: The incidences that the order leaves out.
    dropped: tuple[Link, ...]


def apart_in(positions: Positions) -> Apart:
    return lambda a, b: separation(positions[a], positions[b]) > SAME


def without(graph: Graph, links: Iterable[Link]) -> Graph:
    reduced = dict(graph)
    for a, b in links:
        reduced[a] = [other for other in reduced[a] if other != b]
        reduced[b] = [other for other in reduced[b] if other != a]
    return reduced


def peel(
    graph: Graph, loose: Iterable[Hashable], apart: Apart | None = None, *, drop: bool = False
) -> Peeled:
    """Order the ``loose`` objects, given all others, in O(E log n) where nothing is dropped.

    Where there is a choice, an object with two antecedents goes last, and objects keep the order
    of ``loose``. With ``drop``, incidences are left out until nothing is stuck.
    """
    objects = list(loose)
    index = {item: i for i, item in enumerate(objects)}
    left = {item: dict.fromkeys(graph[item]) for item in objects}
    ready: list[tuple[bool, int]] = []
    peeled: Order = {}
    dropped: list[Link] = []

    def offer(item: Hashable) -> None:
        degree = len(left[item])
        if degree < 2 or (degree == 2 and (apart is None or apart(*left[item]))):
            heapq.heappush(ready, (degree != 2, -index[item]))

    def unlink(item: Hashable, other: Hashable) -> None:
        if item in left:
            del left[item][other]
            offer(item)

    for item in objects:
        offer(item)
    while ready or (drop and left):
        if not ready:
            item = min(reversed(left), key=lambda stuck: len(left[stuck]))
            other = max(left[item], key=lambda neighbour: index.get(neighbour, -1))
            dropped.append((item, other))
            unlink(item, other)
            unlink(other, item)
            continue
        late, place = heapq.heappop(ready)
        item = objects[-place]
        if item in left and late == (len(left[item]) != 2):
            peeled[item] = tuple(left.pop(item))
            for other in peeled[item]:
                unlink(other, item)
    return Peeled(dict(reversed(peeled.items())), tuple(left), tuple(dropped))
