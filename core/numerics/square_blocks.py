"""Split a matrix into its square blocks, whose determinants multiply to its own.

A matrix with spare columns has no corner to start from. So rows are taken off at both ends, and
only what is left then has some of its variables held.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from .arrays import Row
from .echelon import Echelon
from .triangular import triangular_blocks

#: An entry this much larger than the others of its row is sure to be the pivot.
_URGENCY = 5.0
#: The indices of some rows, and the variables that they settle.
Square = tuple[tuple[int, ...], tuple[int, ...]]


def square_blocks(rows: Sequence[Row], urgent: Container[int]) -> Iterator[Square]:
    """The ``urgent`` variables are the last that should be held."""
    reads = {index: set(row) for index, row in enumerate(rows)}
    readers: defaultdict[int, set[int]] = defaultdict(set)
    for index, row in enumerate(rows):
        for variable in row:
            readers[variable].add(index)
    yield from _peel(reads, readers)
    yield from ((own, variables) for variables, own in _peel(readers, reads))

    indices = [index for index, variables in reads.items() if variables]
    variables = [variable for variable, own in readers.items() if own]
    if len(indices) == len(variables):
        pivots = dict(zip(indices, variables, strict=True))
    else:
        left = (
            {v: rows[i][v] * _URGENCY ** (v in urgent) for v in sorted(reads[i])} for i in indices
        )
        echelon = Echelon(list(map(_scaled, left)))
        pivots = {indices[pivot.source]: pivot.slot for pivot in echelon.pivots}
    for block in triangular_blocks({index: reads[index] for index in pivots}, pivots):
        yield block.rows, block.slots


def _scaled(row: Row) -> Row:
    top = max(map(abs, row.values()))
    return {variable: value / top for variable, value in row.items()}


def _peel(own: dict[int, set[int]], others: dict[int, set[int]]) -> Iterator[Square]:
    """In a bipartite graph, remove nodes with one neighbour and pairs with the same two."""
    queue = [node for node, neighbours in own.items() if len(neighbours) <= 2]
    waiting: dict[tuple[int, ...], int] = {}
    for node in queue:
        neighbours = tuple(sorted(own[node]))
        nodes: tuple[int, ...] = (node,)
        if len(neighbours) == 2:
            partner = waiting.setdefault(neighbours, node)
            if partner == node or len(own[partner]) != 2:
                continue
            nodes = partner, node
        elif not neighbours:
            continue
        yield nodes, neighbours
        for neighbour in neighbours:
            for other in sorted(others[neighbour]):
                own[other].discard(neighbour)
                if 0 < len(own[other]) <= 2:
                    queue.append(other)
            others[neighbour].clear()
