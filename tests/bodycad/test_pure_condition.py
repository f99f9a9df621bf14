import random
from fractions import Fraction
from math import prod

import networkx as nx
import numpy as np
import pytest

from freecad_rigidity.core.bodycad import (
    Angular,
    Blind,
    Coincidence,
    Frame,
    ab_pebble_game,
    bracket_expansion,
    cad_frame,
    factor_graphs,
    fan,
    tree_decomposition,
    tree_decompositions,
)
from freecad_rigidity.core.catalogue import CAD_GRAPHS
from tests.bodycad.slow import (
    COUNTS,
    random_graph,
    random_tight_graph,
    random_vectors,
    tied_down_determinant,
)
from tests.sparsity.exact import exact_rank


def frames(a, b, count, most_edges):
    rng = random.Random(10 * a + b)
    for _ in range(count):
        edges, red = random_tight_graph(rng, a, b, rng.randint(2, most_edges // (a + b) + 1))
        yield rng, Frame(edges, a, b, red, vectors=random_vectors(rng, a, b, len(edges), red))


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_the_fans_add_up_to_the_determinant_at_any_tie_down(a, b):
    for rng, frame in frames(a, b, 8, 12):
        body = rng.randrange(len(frame.vertices))
        arguments, root = (frame.edges, a, b, frame.red), frame.vertices[body]
        fans = bracket_expansion(*arguments, root=root)
        expected = tied_down_determinant(frame, body)
        assert sum(term.value(frame.vectors) for term in fans) == expected != 0
        assert frame.pure_condition() == expected
        assert fan(*arguments, root=root) in fans


def test_sparse_elimination_agrees_where_entries_cancel():
    rng = random.Random(0)
    values = set()
    for _ in range(150):
        edges = [pair for pair in random_graph(rng, 1, 1, 4, 30)[0] if pair[0] != pair[1]][:6]
        vectors = {edge: (rng.randint(-1, 1), rng.randint(-1, 1)) for edge in range(6)}
        frame = Frame(edges, 1, 1, vectors=vectors, vertices=range(4))
        assert frame.pure_condition() == tied_down_determinant(frame)
        values.add(frame.pure_condition())
    assert {-1, 0, 1} <= values


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_a_tree_decomposition_is_a_certificate(a, b):
    for _, frame in frames(a, b, 6, 36):
        trees = tree_decomposition(frame.edges, a, b, frame.red)
        assert len(trees) == a + b
        assert sorted(edge for tree in trees for edge in tree) == list(frame.edges)
        assert not any(frame.red.intersection(tree) for tree in trees[a:])
        for tree in trees:
            graph = nx.MultiGraph(frame.edges[edge] for edge in tree)
            assert nx.is_tree(graph) and len(graph) == len(frame.vertices)


@pytest.mark.parametrize(("a", "b"), [(1, 2), (1, 1), (2, 1)])
def test_the_tree_decompositions_are_the_monomials(a, b):
    for _, frame in frames(a, b, 5, 6):
        total = 0
        for trees in tree_decompositions(frame.edges, a, b, frame.red):
            units = {e: np.eye(a + b, dtype=int)[i] for i, tree in enumerate(trees) for e in tree}
            sign = Frame(frame.edges, a, b, frame.red, vectors=units).pure_condition()
            assert abs(sign) == 1
            total += sign * prod(frame.vectors[e][i] for i, tree in enumerate(trees) for e in tree)
        assert total == tied_down_determinant(frame)


def test_example_3_2():
    graph = CAD_GRAPHS["two-bodies"]
    found = ["".join(edge for (edge,) in trees) for trees in tree_decompositions(*graph)]
    assert sorted(found) == ["abcd", "abdc", "bacd", "badc"]
    assert list(map(str, bracket_expansion(*graph))) == ["+[a b c d]"]
    vectors = {"a": (2, 3, 0, 0), "b": (5, 7, 0, 0), "c": (1, 4, 11, 13), "d": (6, 9, 17, 19)}
    assert Frame(*graph, vectors=vectors).pure_condition() == (2 * 7 - 3 * 5) * (11 * 19 - 13 * 17)


def test_the_case_study_has_one_fan_and_two_without_its_colours():
    edges, a, b, red = CAD_GRAPHS["case-study"]
    [term] = bracket_expansion(edges, a, b, red, root="C")
    assert set(map("".join, term.brackets)) == {"abd", "cef"}
    terms = bracket_expansion(edges, a, b, root="C")
    assert sorted(str(term)[1:] for term in terms) == ["[a b c][d e f]", "[a b d][c e f]"]
    assert terms[0].sign == -terms[1].sign


@pytest.mark.parametrize(
    ("normal", "bar", "vanishing"),
    [((1, 0), (1, 2), []), ((1, 0), (2, 2), [("e", "f")]), ((0, 3), (1, 2), [("a", "d")])],
)
def test_the_case_study_is_special_where_its_bars_or_its_lines_are_parallel(normal, bar, vanishing):
    constraints = {
        "a": Blind(("A", "C"), (0, 0), (0, 1)),
        "b": Angular(("A", "C")),
        "c": Angular(("A", "B")),
        "d": Blind(("A", "B"), (5, 1), normal),
        "e": Blind(("B", "C"), (1, 2), (1, 1)),
        "f": Blind(("B", "C"), (3, 1), bar),
    }
    frame = cad_frame(2, constraints)
    factors = factor_graphs(frame.edges, frame.a, frame.b, frame.red)
    assert [factor.edges for factor in factors if not factor.value(frame.vectors)] == vanishing
    assert (frame.pure_condition() == 0) == bool(vanishing)


@pytest.mark.parametrize("dimension", [2, 3])
def test_generic_geometry_has_the_rank_of_the_game(dimension):
    rng = random.Random(dimension)
    a = 1 if dimension == 2 else 3

    def vector(size):
        return [rng.randrange(10**6) for _ in range(size)]

    for _ in range(15):
        edges, red = random_graph(rng, a, dimension, 4, 3 * (a + dimension))
        constraints = {
            edge: Angular(ends, vector(a))
            if edge in red
            else Blind(ends, vector(dimension), vector(dimension))
            for edge, ends in enumerate(edges)
        }
        rank = exact_rank(cad_frame(dimension, constraints).rigidity_matrix())
        assert rank == ab_pebble_game(edges, a, dimension, red).rank


def test_a_blind_row_measures_the_velocity_of_its_point():
    point, direction, turn, shift = np.random.default_rng(0).integers(-9, 9, (4, 3))
    [vector] = cad_frame(3, {"bar": Blind(("A", "B"), point, direction)}).vectors.values()
    assert np.dot(vector, [*turn, *shift]) == (np.cross(turn, point) + shift) @ direction


def test_a_hinge_in_the_plane_is_flexible_with_a_bar_through_it():
    for direction, is_special in (((1, 1), True), ((1, 0), False)):
        frame = cad_frame(
            2, {"pin": Coincidence(("A", "B"), (1, 2)), "bar": Blind(("A", "B"), (2, 3), direction)}
        )
        assert (frame.pure_condition() == 0) == is_special


def test_a_large_frame_is_evaluated_beyond_the_range_of_floats():
    edges = [(v, v + 1) for v in range(600) for _ in range(2)]
    vectors = {edge: (0.25, 0) if edge % 2 else (0, 0.25) for edge in range(len(edges))}
    assert abs(Frame(edges, 1, 1, vectors=vectors).pure_condition()) == Fraction(1, 16**600)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: cad_frame(3, {"p": Coincidence(("A", "B"), (0, 0, 0))}),
            "point-point coincidence",
        ),
        (lambda: cad_frame(4, {}), "2 or 3"),
        (lambda: cad_frame(3, {"p": Angular(("A", "B"))}), "axis of 'p'"),
        (lambda: cad_frame(3, {"p": Blind(("A", "B"), (0, 0), (1, 0))}), "2 entries, not 3"),
        (
            lambda: cad_frame(
                2, {1: Coincidence(("A", "B"), (0, 0)), (1, "x"): Angular(("A", "B"))}
            ),
            "two con",
        ),
        (lambda: Frame([("A", "B")], 1, 1, vectors={}), "no vector"),
        (lambda: Frame([("A", "B")], 1, 1, vectors={0: (1,)}), "1 entries, not 2"),
        (lambda: Frame([("A", "B")], 1, 1, vectors={0: (1, float("inf"))}), "finite"),
        (lambda: Frame([("A", "B")], 1, 1, [0], vectors={0: (1, 1)}), "is red"),
        (lambda: Frame([("A", "B")], 1, 1, vectors={0: (1, 1)}).pure_condition(), "needs 2 edges"),
        (lambda: bracket_expansion(nx.path_graph(23), 1, 0), "at most 21 edges"),
        (lambda: tree_decompositions(nx.path_graph(23), 1, 0), "at most 21 edges"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
