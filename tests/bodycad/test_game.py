import random

import networkx as nx
import pytest

from freecad_rigidity.core.bodycad import ab_pebble_game
from freecad_rigidity.core.catalogue import CAD_GRAPHS
from tests.bodycad.slow import COUNTS, Matrix, random_graph
from tests.pointline.slow import check_extraction, pairs


def cases(a, b, count):
    rng = random.Random(10 * a + b)
    for _ in range(count):
        size = rng.randint(2, 6 if a + b < 4 else 4)
        full = (a + b) * (size - 1)
        edges, red = random_graph(rng, a, b, size, rng.randint(full // 2 + 1, full + 4))
        yield rng, size, edges, red, Matrix(rng, a, b, size, edges, red)


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_decision_extraction_and_circuits_are_those_of_the_matrix(a, b):
    for _, size, edges, red, matrix in cases(a, b, 15):
        game = ab_pebble_game(edges, a, b, red, vertices=range(size))
        check_extraction(game, matrix.rank, range(len(edges)))
        assert game.is_rigid == (game.rank == (a + b) * (size - 1))
        assert game.is_tight == (game.rank == (a + b) * (size - 1) == len(edges))
        assert red & set(game.basis) <= set(game.aqua) <= set(game.basis)
        for k, part in ((a, game.aqua), (b, set(game.basis) - set(game.aqua))):
            if part:
                assert ab_pebble_game([edges[edge] for edge in part], k, 0).is_independent


@pytest.mark.parametrize(("a", "b"), [(1, 2), (2, 1)])
def test_weights_give_the_heaviest_basis(a, b):
    for rng, _, edges, red, matrix in cases(a, b, 15):
        weights = [rng.random() for _ in edges]
        game = ab_pebble_game(edges, a, b, red, weights=weights)
        check_extraction(game, matrix.rank, sorted(range(len(edges)), key=lambda e: -weights[e]))


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_components_are_those_of_the_matrix(a, b):
    for _, size, edges, red, matrix in cases(a, b, 60 if a == 1 else 15):
        game = ab_pebble_game(edges, a, b, red, vertices=range(size))
        rigid = matrix.moving_together(range(len(edges)), a + b)
        induced = matrix.induced_components()
        assert set(game.rigid_components()) == rigid
        assert set(game.components()) == induced
        assert set(game.contextually_rigid_components()) == rigid - induced
        assert set(game.angular_blocks()) == (matrix.moving_together(red, a) if a else set())


def test_the_contextual_pair_is_rigid_only_in_context():
    game = ab_pebble_game(*CAD_GRAPHS["contextual-pair"])
    assert game.components() == []
    assert game.contextually_rigid_components() == [frozenset("BC")]
    assert game.angular_blocks() == [frozenset("ABC")]


def test_a_circuit_may_be_flexible_and_a_rejected_edge_may_complete_a_component():
    edges, a, b, red = CAD_GRAPHS["contextual-pair"]
    game = ab_pebble_game({**edges, "g": ("B", "C")}, a, b, red)
    assert game.circuits() == [tuple("bcefg")]
    assert not game.is_rigid
    assert game.components() == [frozenset("BC")]


def test_networkx_edges_go_by_their_position():
    graph = nx.MultiGraph([("A", "B")] * 3)
    game = ab_pebble_game(graph, 1, 2, red=[0, 2])
    assert game.circuits() == [(0, 2)]
    assert graph.number_of_edges() == 3


def test_an_empty_graph():
    game = ab_pebble_game([], 1, 2)
    assert (game.rank, game.components(), game.rigid_components(), game.factors()) == (
        0,
        [],
        [],
        [],
    )


@pytest.mark.parametrize(
    ("a", "b", "options", "message"),
    [
        (0, 0, {}, "not both be 0"),
        (-1, 2, {}, "a must be at least 0"),
        (1, 2, {"red": [("A", "B")]}, "by its position"),
        (1, 2, {"weights": []}, "0 weights for 1 edges"),
        (1, 2, {"weights": [float("nan")]}, "not a number"),
    ],
)
def test_bad_input_is_named(a, b, options, message):
    with pytest.raises(ValueError, match=message):
        ab_pebble_game([("A", "B")], a, b, **options)


def test_a_contextually_rigid_component_need_not_hold_a_black_block():
    game = ab_pebble_game(pairs("XY YZ XZ WX WX WZ WZ"), 1, 2, red=[0, 1])
    assert game.contextually_rigid_components() == [frozenset("WXZ")]
