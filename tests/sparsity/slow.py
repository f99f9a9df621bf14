"""Slow twins, written from the definitions."""

from itertools import combinations
from random import Random


def subsets(items, smallest=0):
    items = list(items)
    for size in range(smallest, len(items) + 1):
        yield from map(frozenset, combinations(items, size))


def span(edges, vertices):
    return sum(vertices.issuperset(ends) for ends in edges)


def independent(edges, capacities, l):
    """No vertex set spans more than its count allows."""
    return all(
        span(edges, vertices) <= max(0, sum(capacities[v] for v in vertices) - l)
        for vertices in subsets({v for ends in edges for v in ends}, 1)
    )


def greedy(edges, is_independent):
    """Return the positions of the first basis."""
    basis = []
    for position, ends in enumerate(edges):
        if is_independent([*(edges[i] for i in basis), ends]):
            basis.append(position)
    return basis


def components(edges, capacities, l):
    """Return the maximal tight vertex sets of a sparse graph, among those with an edge."""
    blocks = [
        vertices
        for vertices in subsets(range(len(capacities)), 1)
        if 0 < span(edges, vertices) == sum(capacities[v] for v in vertices) - l
        and vertices == {v for ends in edges if vertices.issuperset(ends) for v in ends}
    ]
    return {block for block in blocks if not any(block < other for other in blocks)}


def random_edges(rng, n, count, sizes=(2,)):
    return [tuple(rng.sample(range(n), min(n, rng.choice(sizes)))) for _ in range(count)]


def basis_of(edges, k, l, n):
    """Return the edges of the first (k, l)-basis."""
    return [edges[i] for i in greedy(edges, lambda part: independent(part, [k] * n, l))]


def is_circuit(positions, is_independent):
    return not is_independent(positions) and all(
        is_independent([other for other in positions if other != gone]) for gone in positions
    )


def random_case(seed, hyper=True, most_vertices=6):
    """Return a generator, n, k, l and edges, over the whole range of l."""
    rng = Random(seed)
    n, k = rng.randint(1, most_vertices), rng.randint(1, 3)
    sizes = rng.choice([(2,), (1, 2, 2, 2), *([(1, 2, 3, 4), (3,)] if hyper else [])])
    edges = random_edges(rng, n, rng.randint(0, k * n + 2), sizes)
    return rng, n, k, rng.randrange(k * max([2, *map(len, edges)])), edges
