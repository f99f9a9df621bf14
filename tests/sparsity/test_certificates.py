"""Constructions and decompositions, each checked as a certificate."""

from collections import Counter
from itertools import chain
from random import Random

import networkx as nx
import pytest

from freecad_rigidity.core.catalogue import GRAPHS
from freecad_rigidity.core.sparsity import (
    colour_decomposition,
    critical_representation,
    henneberg_reduction,
    henneberg_sequence,
    is_critical,
    maps_and_trees,
    pebble_game,
    proper_trees,
)
from tests.sparsity import slow

COUNTS = [(k, l) for k in range(1, 5) for l in range(2 * k)]


def tight_graphs(k, l, sizes=(1, 2, 2, 2, 2), orders=(1, 2, 3, 4, 5, 6, 7, 8, 12, 30)):
    rng = Random(100 * k + l)
    found = []
    for n in orders:
        edges = [e * 2 if len(e) == 1 else e for e in slow.random_edges(rng, n, 12 * k * n, sizes)]
        game = pebble_game(edges, k, l)
        if game.is_spanning:
            found.append((n, [edges[i] for i in game.basis]))
    assert found
    return found


def multiset(edges):
    return Counter(map(frozenset, edges))


def multigraph(vertices, edges):
    graph = nx.MultiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edges)
    return graph


@pytest.mark.parametrize(("k", "l"), COUNTS)
def test_henneberg_sequence_rebuilds_the_graph_through_tight_graphs(k, l):
    for n, edges in tight_graphs(k, l):
        sequence = henneberg_sequence(edges, k, l, vertices=range(n))
        vertices, built = set(sequence.base_vertices), multiset(sequence.base_edges)
        smaller = nx.complete_graph(len(vertices) - 1)
        everything = [*smaller.edges, *((v,) for v in smaller)] * 2 * k
        assert not smaller or not pebble_game(everything, k, l).is_spanning
        for step in sequence.steps:
            assert pebble_game(built.elements(), k, l, vertices=vertices).is_tight
            assert step.vertex not in vertices
            assert all(step.vertex in edge for edge in step.added)
            assert len(step.added) - k == len(step.removed) <= k
            assert multiset(step.removed) <= built
            if 2 * l <= 3 * k:
                assert set(chain(*step.removed)) <= set(chain(*step.added))
            vertices.add(step.vertex)
            built = built - multiset(step.removed) + multiset(step.added)
        assert (vertices, built) == (set(range(n)), multiset(edges))
        last = sequence.steps[-1] if sequence.steps else None
        assert henneberg_reduction(edges, k, l, vertices=range(n)) == last


@pytest.mark.parametrize(("k", "l"), COUNTS)
def test_colours_split_the_basis_into_maps_and_forests(k, l):
    rng = Random(10 * k + l)
    for n in [*range(1, 15), 40, 80]:
        edges = slow.random_edges(rng, n, rng.randint(n, 2 * k * n), (1, 2, 2, 2))
        colours = colour_decomposition(edges, k, l)
        assert len(colours) == k
        assert sorted(chain(*colours)) == list(pebble_game(edges, k, l).basis)
        for index, tails in enumerate(colours):
            assert all(tail in edges[edge] for edge, tail in tails.items())
            assert len(set(tails.values())) == len(tails)
            if index < l:
                pairs = [(edges[i][0], edges[i][-1]) for i in tails]
                assert nx.is_forest(multigraph(range(n), pairs))


@pytest.mark.parametrize(("k", "l"), [(k, l) for k, l in COUNTS if l <= k])
def test_maps_and_trees_are_what_they_claim(k, l):
    for n, edges in tight_graphs(k, l):
        found = maps_and_trees(edges, k, l, vertices=range(n))
        assert (len(found.maps), len(found.trees)) == (k - l, l)
        assert sorted(chain(*found.maps, *found.trees)) == list(range(len(edges)))
        assert all(nx.is_tree(multigraph(range(n), [edges[i] for i in t])) for t in found.trees)
        for part in found.maps:
            graph = multigraph(range(n), [edges[i] for i in part])
            assert all(graph.subgraph(c).size() == len(c) for c in nx.connected_components(graph))
    for n, edges in tight_graphs(k, l, (2, 3, 4), (4, 5, 6)):
        found = maps_and_trees(edges, k, l)
        assert sorted(chain(*found.maps, *found.trees)) == list(range(len(edges)))
        for missing, parts in enumerate([found.maps, found.trees]):
            for part in parts:
                assert len(part) == n - missing
                assert slow.independent([edges[i] for i in part], [1] * n, missing)


@pytest.mark.parametrize(("k", "l"), [(k, l) for k, l in COUNTS if l >= k])
def test_proper_trees_are_a_proper_ltk(k, l):
    for n, edges in tight_graphs(k, l):
        trees = proper_trees(edges, k, l, vertices=range(n))
        graphs = [multigraph(tree.vertices, [edges[i] for i in tree.edges]) for tree in trees]
        assert len(trees) == l
        assert all(map(nx.is_tree, graphs))
        assert [set(graph) for graph in graphs] == [tree.vertices for tree in trees]
        assert sorted(chain(*(tree.edges for tree in trees))) == list(range(len(edges)))
        assert Counter(chain(*graphs)) == dict.fromkeys(range(n), k)
        for subset in slow.subsets(range(n), 2) if n <= 5 else ():
            assert sum(nx.number_connected_components(g.subgraph(subset)) for g in graphs) >= l


def test_representation_is_sparse_and_critical():
    verdicts = set()
    for seed in range(300):
        _, n, k, l, edges = slow.random_case(seed)
        edges = slow.basis_of(edges, k, l, n)
        if not edges:
            continue
        shrunk = list(critical_representation(edges, k, l).values())
        assert all(set(small) <= set(large) for small, large in zip(shrunk, edges, strict=True))
        assert slow.independent(shrunk, [k] * n, l)
        for i, ends in enumerate(shrunk):
            assert len(ends) <= -(-l // k) + 1
            for end in ends if len(ends) > 1 else ():
                smaller = [*shrunk[:i], set(ends) - {end}, *shrunk[i + 1 :]]
                assert not slow.independent(smaller, [k] * n, l), seed
        assert is_critical(shrunk, k, l)
        assert is_critical(edges, k, l) == (shrunk == edges)
        verdicts.add(shrunk == edges)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("function", "name", "k", "l", "message"),
    [
        (henneberg_sequence, "four-bar", 2, 3, "tight: 4 edges instead of 5"),
        (henneberg_sequence, "braced-and-loose", 2, 3, "edge 5 closes a circuit"),
        (henneberg_reduction, "fano", 1, 0, "has 3 ends"),
        (colour_decomposition, "fano", 1, 0, "has 3 ends"),
        (maps_and_trees, "triangle", 2, 3, "l <= k"),
        (maps_and_trees, "triangle", 2, 2, "not .2,2.-tight"),
        (proper_trees, "triangle", 1, 0, "l >= k"),
        (proper_trees, "four-bar", 2, 3, "not .2,3.-tight"),
        (critical_representation, "complete-4", 2, 3, "not .2,3.-sparse"),
    ],
)
def test_unsuitable_graphs_are_refused(function, name, k, l, message):
    with pytest.raises(ValueError, match=message):
        function(GRAPHS[name].edges, k, l)
