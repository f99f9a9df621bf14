import copy
from collections import Counter
from functools import partial
from itertools import combinations
from random import Random

import networkx as nx
import numpy as np
import pytest

from examples.giant_component import largest_component
from freecad_rigidity.core.catalogue import GRAPHS
from freecad_rigidity.core.sparsity import (
    PebbleGame,
    graded_game,
    natural_realisation,
    pebble_game,
    redundancy,
)
from tests.sparsity import slow
from tests.sparsity.exact import exact_rank


def sparse_at(edges, n, k, l, positions):
    return slow.independent([edges[i] for i in positions], [k] * n, l)


def test_basis_verdicts_components_and_circuits_follow_the_definitions():
    for seed in range(500):
        _, n, k, l, edges = slow.random_case(seed)
        game = pebble_game(edges, k, l, vertices=range(n))
        sparse = partial(sparse_at, edges, n, k, l)
        assert list(game.basis) == slow.greedy(range(len(edges)), sparse), seed
        assert sorted(game.basis + game.rejected) == list(range(len(edges)))
        assert game.is_sparse == sparse(range(len(edges)))
        assert game.is_tight == (game.is_sparse and len(edges) == k * n - l)
        expected = slow.components([edges[i] for i in game.basis], [k] * n, l)
        if k == l:
            expected |= {frozenset([v]) for v in set(range(n)).difference(*expected)}
        assert Counter(game.components()) == Counter(game.components()) == Counter(expected), seed
        if edges and game.rank:
            assert game.is_spanning == (frozenset(range(n)) in expected)
        for edge in game.rejected:
            assert set(game.circuit(edge)) - set(game.basis) == {edge}
            assert slow.is_circuit(game.circuit(edge), sparse), seed


def test_the_rank_needs_no_game_where_all_edges_peel_off_but_later_questions_get_one():
    for seed in range(150):
        rng = Random(seed)
        n, k = rng.randint(2, 7), rng.randint(1, 3)
        edges = [(u, v) for v in range(n) for u in rng.choices(range(v + 1), k=k) if u != v]
        l = rng.randrange(2 * k)
        game = pebble_game(edges, k, l, vertices=range(n))
        basis = slow.greedy(range(len(edges)), partial(sparse_at, edges, n, k, l))
        assert list(game.basis) == basis, seed
        expected = slow.components([edges[i] for i in basis], [k] * n, l)
        assert {c for c in game.components() if k * len(c) > l} == expected, seed


def test_weights_give_a_heaviest_basis():
    for seed in range(60):
        rng, n, k, l, edges = slow.random_case(seed, most_vertices=4)
        edges = edges[:8]
        if l >= k * max([2, *map(len, edges)]):
            continue
        weights = [rng.randint(-5, 5) for _ in edges]
        game = pebble_game(edges, k, l, weights=weights)
        bases = filter(
            partial(sparse_at, edges, n, k, l), combinations(range(len(edges)), game.rank)
        )
        assert game.rank == pebble_game(edges, k, l).rank
        assert sum(weights[i] for i in game.basis) == max(
            sum(weights[i] for i in basis) for basis in bases
        )


def test_condensing_changes_no_answer_on_larger_graphs():
    for seed in range(120):
        rng = Random(seed)
        n, k, size = rng.randint(10, 50), rng.randint(1, 3), rng.choice([2, 2, 3])
        l, reach = rng.randrange(size * k), rng.choice([4, 6, n])
        edges = [
            tuple((start + step) % n for step in rng.sample(range(reach), size))
            for start in rng.choices(range(n), k=int(k * n * rng.uniform(0.7, 2)))
        ]
        plain, in_circuits = PebbleGame([k] * n, l), set()
        for key, ends in enumerate(edges):
            if not plain.try_insert(key, ends):
                in_circuits.update(plain.circuit(ends))
        game = pebble_game(edges, k, l)
        assert game.basis == tuple(plain), seed
        found = [component for component in game.components() if len(component) > 1]
        assert Counter(found) == Counter(map(frozenset, plain.components())), seed
        assert set(redundancy(edges, k, l).bridges) == set(plain) - in_circuits, seed


def rigidity_rows(edges, points):
    rows = [[0] * (2 * len(points)) for _ in edges]
    for row, (u, v) in zip(rows, edges, strict=True):
        for axis in range(2):
            row[2 * u + axis] = points[u][axis] - points[v][axis]
            row[2 * v + axis] = points[v][axis] - points[u][axis]
    return rows


def test_laman_count_agrees_with_the_rigidity_matrix():
    for seed in range(25):
        rng = Random(seed)
        n = rng.randint(4, 10)
        edges = slow.random_edges(rng, n, rng.randint(n, 3 * n))
        points = [(rng.getrandbits(30), rng.getrandbits(30)) for _ in range(n)]
        game = pebble_game(edges, 2, 3)
        assert game.rank == exact_rank(rigidity_rows(edges, points))
        for pair in combinations(range(n), 2):
            implied = exact_rank(rigidity_rows([*edges, pair], points)) == game.rank
            assert implied == any(component >= set(pair) for component in game.components())


def test_bridges_and_redundant_components_follow_the_definitions():
    def rank(edges, k, l, n):
        game = PebbleGame([k] * n, l)
        return sum(game.try_insert(*edge) for edge in enumerate(edges))

    def redundant(edges, vertices, k, l, n):
        inside = [ends for ends in edges if vertices.issuperset(ends)]
        return all(
            rank(inside[:i] + inside[i + 1 :], k, l, n) == k * len(vertices) - l
            for i in range(len(inside) + 1)
        )

    for seed in range(250):
        _, n, k, l, edges = slow.random_case(seed, most_vertices=5)
        found, full = redundancy(edges, k, l, vertices=range(n)), rank(edges, k, l, n)
        assert list(found.bridges) == [
            i for i in range(len(edges)) if rank(edges[:i] + edges[i + 1 :], k, l, n) < full
        ]
        assert found.is_redundant == redundant(edges, set(range(n)), k, l, n)
        sets = [
            each
            for each in slow.subsets(range(n))
            if k * len(each) > l and redundant(edges, each, k, l, n)
        ]
        maximal = [each for each in sets if not any(each < other for other in sets)]
        assert Counter(found.components) == Counter(maximal), seed


def graded_case(seed):
    rng, n, k, _, edges = slow.random_case(seed, most_vertices=5)
    values = range(k * max([2, *map(len, edges)]))
    ls = sorted(rng.sample(values, rng.randint(1, min(3, len(values)))))
    grades = [rng.randrange(len(ls)) for _ in edges] if seed % 2 else None
    return n, k, ls, edges, grades


def graded_sparse(n, k, ls, edges, grades, positions):
    grades = grades or [len(ends) - 1 for ends in edges]
    return all(
        sparse_at(edges, n, k, l, [i for i in positions if grades[i] >= grade])
        for grade, l in enumerate(ls)
    )


def test_graded_game_follows_the_definition():
    for seed in range(250):
        n, k, ls, edges, grades = case = graded_case(seed)
        game, sparse = graded_game(edges, k, ls, grades=grades), partial(graded_sparse, *case)
        assert list(game.basis) == slow.greedy(range(len(edges)), sparse), seed
        assert all(slow.is_circuit(game.circuit(edge), sparse) for edge in game.rejected), seed
        expected = slow.components([edges[i] for i in game.basis], [k] * n, ls[0])
        assert {c for c in game.components() if k * len(c) > ls[0]} == expected


def test_extension_spans_with_the_fewest_edges_or_cannot_exist():
    outcomes = set()
    for seed in range(200):
        n, k, ls, edges, grades = graded_case(seed)
        game = graded_game(edges, k, ls, grades=grades, vertices=range(n))
        added = game.extension()
        assert added == game.extension()
        if added is None:
            largest = max([2, *map(len, edges)])
            more = [tuple(e) for e in slow.subsets(range(n), 1) if len(e) <= largest] * (4 * k)
        else:
            assert game.rank + len(added) == k * n - ls[0]
            more = list(added)
        grades = None if grades is None else grades + [0] * len(more)
        extended = graded_game(edges + more, k, ls, grades=grades, vertices=range(n))
        assert extended.is_spanning == (added is not None), seed
        outcomes.add(added is None)
    assert outcomes == {True, False}


def test_natural_realisation_has_the_matroid_and_the_pattern_of_the_graph():
    for seed in range(200):
        n, k, ls, edges, grades = graded_case(seed)
        matrix = natural_realisation(edges, k, ls, grades=grades, vertices=range(n), seed=seed)
        for row, ends in zip(matrix.rows, edges, strict=True):
            assert len(row) == k * n
            assert {matrix.vertices[i // k] for i, entry in enumerate(row) if entry} <= set(ends)
        basis = graded_game(edges, k, ls, grades=grades).basis
        assert exact_rank(matrix.rows[i] for i in basis) == len(basis), seed
        for stop in (len(edges) // 2, len(edges)):
            assert exact_rank(matrix.rows[:stop]) == sum(i < stop for i in basis), seed


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_networkx_graphs_are_read_and_left_alone(kind):
    graph = kind()
    graph.add_weighted_edges_from([("a", (1, 2), 1), ((1, 2), 2.5, 5)])
    graph.add_edge(2.5, "a", weight=3)
    graph.add_node("alone")
    before = copy.deepcopy(nx.to_dict_of_dicts(graph))
    game = pebble_game(graph, 1, 1, weights="weight")
    assert [set(game.edges[i]) for i in game.rejected] == [{"a", (1, 2)}]
    assert game.components() == [{"a", (1, 2), 2.5}, {"alone"}]
    assert pebble_game(graph.edges, 1, 1).edges == game.edges
    assert nx.to_dict_of_dicts(graph) == before


def test_random_graphs_have_tiny_components_and_then_a_giant_one():
    assert largest_component(2000, 3.2, seed=0) <= 3
    assert largest_component(2000, 4.1, seed=0) > 1000


def test_iterators_and_arrays_are_edge_lists():
    assert pebble_game(combinations("abcd", 2), 2, 3).rank == 5
    edges = np.array([[0, 1], [1, 0]])
    assert pebble_game(edges, np.int64(2), np.int64(3), weights=np.array([1, 2])).basis == (1,)
    assert pebble_game([], 2, 3).components() == []


def test_long_strips_and_large_stars_are_no_trouble():
    n = 5000
    strip = [(v - step, v) for v in range(n) for step in (1, 2, 3) if v >= step]
    assert pebble_game(strip, 2, 3).components() == [set(range(n))]
    assert len(pebble_game(nx.star_graph(n), 2, 3).components()) == n


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: pebble_game([(0, 1)], 2, 4), ValueError, "0 <= l < 2k = 4"),
        (lambda: pebble_game([(0, 1)], 2, -1), ValueError, "0 <= l"),
        (lambda: pebble_game([(0, 1, 2)], 2, 6), ValueError, "l < 3k = 6"),
        (lambda: pebble_game([(0, 1)], 0, 0), ValueError, "k must be at least 1"),
        (lambda: redundancy([(0, 1)], 2, 1.5), TypeError, "l must be an integer"),
        (lambda: pebble_game(5, 2, 3), TypeError, "or edges, not int"),
        (lambda: pebble_game({0: [1]}, 2, 3), TypeError, "tuples of ends"),
        (lambda: pebble_game([0, 1], 2, 3), TypeError, "an edge is a tuple"),
        (lambda: pebble_game(["ab"], 2, 3), TypeError, "not the text"),
        (lambda: pebble_game([(0, 1, {})], 2, 3), TypeError, "hashable"),
        (lambda: pebble_game([()], 2, 3), ValueError, "at least one end"),
        (lambda: pebble_game([(0, 1)], 2, 3, weights=[1, 2]), ValueError, "2 weights for 1"),
        (lambda: pebble_game([(0, 1)], 2, 3, weights=[np.nan]), ValueError, "not a number"),
        (lambda: pebble_game([(0, 1)], 2, 3, weights="w"), TypeError, "only a networkx"),
        (lambda: pebble_game([(0, 1)], 2, 3, weights={(0, 1): 1}), ValueError, "by its position"),
        (lambda: pebble_game(nx.path_graph(2), 2, 3, weights="w"), ValueError, "has no weight"),
        (lambda: pebble_game([(0, 1)], 2, 3).circuit(0), ValueError, "in the basis"),
        (lambda: pebble_game([(0, 1)], 2, 3).circuit((0, 1)), ValueError, "position"),
        (lambda: graded_game([(0, 1)], 2, ()), ValueError, "at least one l"),
        (lambda: graded_game([(0, 1)], 2, (3, 0)), ValueError, "must increase"),
        (lambda: graded_game([(0, 1)], 2, (0, 3), grades=[2]), ValueError, "from 0 to 1"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_catalogue_is_as_described():
    kinds = {"tight": set(), "sparse": set(), "circuit": set(), "neither": set()}
    for name, example in GRAPHS.items():
        edges, k, l = example.edges, example.k, example.l
        n = 1 + max(map(max, edges))
        sparse = partial(sparse_at, edges, n, k, l)
        if sparse(range(len(edges))):
            kinds["tight" if len(edges) == k * n - l else "sparse"].add(name)
        else:
            kinds["circuit" if slow.is_circuit(range(len(edges)), sparse) else "neither"].add(name)
        assert pebble_game(edges, k, l).is_tight == (name in kinds["tight"])
    assert kinds["sparse"] == {"four-bar", "bowtie", "trammel"}
    assert kinds["circuit"] == {"complete-4", "wheel-5"}
    assert kinds["neither"] == {"braced-and-loose"}
    for name, graph in [
        ("prism", nx.circular_ladder_graph(3)),
        ("bipartite-3-3", nx.complete_bipartite_graph(3, 3)),
        ("wheel-5", nx.wheel_graph(5)),
    ]:
        assert nx.is_isomorphic(nx.Graph(GRAPHS[name].edges), graph)
