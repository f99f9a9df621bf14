"""Algorithms 3, 4 and 5 of Farre et al., which split the edges among the factors.

Each yields supports in an order in which they can be contracted one after another.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..basics import Classes, strong_components
from ..sparsity import PebbleGame
from ._colouring import Colouring
from ._exchange import exchange_components
from ._forests import locked_part
from ._minors import Minor, component_labels, spanned_edges


def minimal_blocks(k: int, graph: Minor, root: int = 0) -> Iterator[Minor]:
    """Algorithm 3: yield a block of a (k,k)-graph that holds no other, contract it, and go on.

    The (k,k+1)-game of the paper is played only where the strong components split no further.
    """
    contracted = Classes[int](graph.size)
    # With its edges, each task has the vertex to orient them towards, or None if that is done.
    tasks: list[tuple[list[int], int | None]] = [(list(graph.ends), root)]
    while tasks:
        edges, towards = tasks.pop()
        piece = graph.restricted(edges, contracted.find)
        if piece.size > 2 and towards is not None:
            sink = next(
                local
                for edge in edges
                for vertex, local in zip(graph.ends[edge], piece.ends[edge], strict=True)
                if contracted.find(vertex) == contracted.find(towards)
            )
            tasks += [(layer, None) for layer in reversed(_layers(k, piece, sink))]
            continue
        blocks = _circuits(k, piece) if piece.size > 2 else [edges]
        for block in blocks:
            yield piece if block is edges else graph.restricted(block, contracted.find)
            contracted.merge(vertex for edge in block for vertex in graph.ends[edge])
        used = {edge for block in blocks for edge in block}
        if len(used) < len(edges):
            # Whatever was built on the largest block now falls into layers around it.
            anchor = graph.ends[max(blocks, key=len)[0]][0]
            tasks.append(([edge for edge in edges if edge not in used], anchor))


def _layers(k: int, graph: Minor, sink: int) -> list[list[int]]:
    """Group the edges by the strong component of their tail, when all pebbles lie on the sink."""
    game = graph.game(k, graph.ends)
    game.gather((sink,), k)
    out = [game.out_edges(vertex) for vertex in range(graph.size)]
    successors = [[u + v - tail for u, v in edges.values()] for tail, edges in enumerate(out)]
    return [
        sorted(edge for vertex in component for edge in out[vertex])
        for component in strong_components(successors)
        if component != [sink]
    ]


def _circuits(k: int, graph: Minor) -> list[list[int]]:
    """Return the (k,k+1)-circuits of a (k,k)-graph. They are its minimal blocks."""
    game: PebbleGame[int] = PebbleGame([k] * graph.size, k + 1)
    return [
        [edge, *(game.circuit(ends) or ())]
        for edge, ends in graph.ends.items()
        if not game.try_insert(edge, ends)
    ]


def supports(colouring: Colouring, root: int) -> Iterator[list[int]]:
    """Algorithm 4: yield the supports of the factors of all that is locked in a sparse graph."""
    graph, k = colouring.graph, colouring.a + colouring.b
    if not graph.ends:
        return
    if len(graph.ends) == k * (graph.size - 1):
        for block in minimal_blocks(k, graph, root):
            yield from _red_supports(colouring, block, is_minimal=True)
        return
    locked, _ = locked_part(colouring)
    labels = component_labels(graph.game(k, locked), graph.size)
    for edges in spanned_edges(graph, labels, locked):
        component = graph.restricted(edges)
        sinks = (
            component.ends[edge][graph.ends[edge].index(root)]
            for edge in edges
            if root in graph.ends[edge]
        )
        for block in minimal_blocks(k, component, next(sinks, 0)):
            yield from _red_supports(colouring, block, is_minimal=True)
    rest = [edge for edge in locked if labels[graph.ends[edge][0]] != labels[graph.ends[edge][1]]]
    if rest:
        contracted = graph.restricted(rest, labels.__getitem__)
        yield from _red_supports(colouring, contracted, is_minimal=False)


def _red_supports(colouring: Colouring, graph: Minor, is_minimal: bool) -> Iterator[list[int]]:
    """Algorithm 5: split locked edges among which there is no proper [a,b]-block."""
    a, b = colouring.a, colouring.b
    red = [edge for edge in graph.ends if edge in colouring.red]
    black = [edge for edge in graph.ends if edge not in colouring.red]
    if is_minimal and graph.size == 2 and red and black and len(red) == a:
        yield from (red, black)
        return
    if is_minimal and (graph.size == 2 or not red or not b):
        yield list(graph.ends)
        return

    turning = component_labels(graph.game(a, red), graph.size)
    # Within an angular block no black edge can be aqua.
    tan = [edge for group in spanned_edges(graph, turning, black) for edge in group]
    sliding = component_labels(graph.game(b, tan), graph.size)
    done: set[int] = set()
    for k, labels, edges in ((a, turning, red), (b, sliding, tan)):
        for component in spanned_edges(graph, labels, edges):
            done.update(component)
            for block in minimal_blocks(k, graph.restricted(component)):
                yield list(block.ends)
    # The paper recurses on a graph with some red edges deleted, and can miss factors that way.
    if len(done) < len(graph.ends):
        for support in exchange_components(colouring, graph):
            if support[0] not in done:
                yield support
