"""A forest hung from its roots, so that the path between two vertices can be walked."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

_Label = TypeVar("_Label")


def rooted_forest(
    edges: Iterable[tuple[int, int, _Label]], is_root: Callable[[int], bool], no_edge: _Label
) -> dict[int, tuple[int, int, _Label]]:
    """The depth and parent of each vertex, and the label of the edge to that parent."""
    around = defaultdict(list)
    for a, b, label in edges:
        around[a].append((b, label))
        around[b].append((a, label))
    queue = list(filter(is_root, around))
    forest = {root: (0, root, no_edge) for root in queue}
    for vertex in queue:
        for other, label in around[vertex]:
            if other not in forest:
                forest[other] = forest[vertex][0] + 1, vertex, label
                queue.append(other)
    return forest
