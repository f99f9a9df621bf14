import math
import random

import networkx as nx
import numpy as np
import pytest

from freecad_rigidity.core.catalogue import POINT_LINE_GRAPHS
from freecad_rigidity.core.pointline import (
    partition_bound,
    point_line_matrix,
    point_line_matroid,
)
from tests.pointline.slow import Matrix, check_extraction, pairs, random_graph


@pytest.mark.parametrize("seed", range(10))
def test_rank_circuits_and_components_are_those_of_the_matrix(seed):
    rng = random.Random(seed)
    for _ in range(12):
        size, edges, lines = random_graph(rng)
        matrix = Matrix(rng, size, edges, lines)
        result = point_line_matroid(edges, lines, points=set(range(size)) - set(lines))
        check_extraction(result, matrix.rank, range(len(edges)))
        assert result.is_rigid == (result.rank == 2 * size - 3)
        assert sorted(map(sorted, result.components())) == sorted(map(sorted, matrix.components()))


@pytest.mark.parametrize("seed", range(4))
def test_the_partition_certifies_the_rank_and_no_partition_proves_less(seed):
    rng = random.Random(seed)
    for _ in range(300):
        _, edges, lines = random_graph(rng)
        result = point_line_matroid(edges, lines)
        assert partition_bound(edges, lines, result.partition()) == result.rank
        parts = {}
        for part in result.partition():
            for edge in part:
                parts.setdefault(rng.choice([part[0], part[0], 0, edge]), []).append(edge)
        assert partition_bound(edges, lines, parts.values()) >= result.rank


def test_the_matrix_is_the_jacobian_with_scaled_rows():
    def measures(x, y, s, t, a, b, c, d):
        distance = (x - a * y - b) / math.hypot(1, a)
        return np.array([math.hypot(x - s, y - t), distance, math.atan(a) - math.atan(c)])

    at = np.random.default_rng(0).normal(size=8)
    jacobian = np.array([measures(*at + h) - measures(*at - h) for h in 1e-6 * np.eye(8)]).T
    positions = dict(zip("pqlm", at.reshape(4, 2), strict=True))
    rows = np.array(point_line_matrix(pairs("pq lp lm"), "lm", positions), dtype=float)
    for row, expected in zip(rows, jacobian, strict=True):
        assert np.allclose(row / np.linalg.norm(row), expected / np.linalg.norm(expected))


def test_three_sliders_are_rigid_as_bars_but_not_with_lines():
    edges, lines = POINT_LINE_GRAPHS["three-sliders"]
    assert point_line_matroid(edges, []).is_rigid
    result = point_line_matroid(edges, lines)
    assert (result.rank, result.is_rigid) == (14, False)
    assert result.circuits() == [tuple(range(15))]
    assert result.partition() == [tuple(range(start, start + 5)) for start in (0, 5, 10)]


def test_the_other_examples():
    result = point_line_matroid(*POINT_LINE_GRAPHS["bipartite-3-3"])
    assert result.is_rigid and result.is_independent
    result = point_line_matroid(*POINT_LINE_GRAPHS["angle-triangle"])
    assert not result.is_rigid and result.circuits() == [(0, 1, 2)]


def test_two_bars_join_two_bodies_that_an_outside_line_keeps_parallel():
    edges = pairs("pq pk qk rs rl sl km lm pr qs")
    components = point_line_matroid(edges, "klm").components()
    assert set(components) == {frozenset("pqrskl"), frozenset("km"), frozenset("lm")}


def test_edges_keep_their_names_and_the_graph_is_unchanged():
    graph = nx.MultiGraph([("p", "l"), ("p", "l")])
    graph.add_node("alone")
    before = graph.copy()
    result = point_line_matroid(graph, ["l"])
    assert result.circuit(1) == (0, 1)
    assert not result.is_rigid
    assert nx.utils.graphs_equal(graph, before)
    assert point_line_matroid(dict(zip("xyz", pairs("pl lp pp"), strict=True)), "l").circuits() == [
        ("x", "y"),
        ("z",),
    ]


def test_an_empty_graph():
    result = point_line_matroid([], [])
    assert (result.rank, result.components(), result.partition()) == (0, [], [])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: point_line_matroid([(1, 2, 3, 4)], []), "4 ends"),
        (lambda: point_line_matroid([], [1], points=[1]), "both as a point and as a line"),
        (lambda: point_line_matroid([("p", "q")], []).circuit(0), "in the basis"),
        (lambda: point_line_matroid([("p", "q")], []).circuit(5), "no edge named 5"),
        (lambda: partition_bound(pairs("pq qr"), [], [[0]]), "each edge"),
        (lambda: partition_bound([("p", "q")], [], [[0], [0]]), "each edge"),
        (lambda: partition_bound([("p", "q")], [], [[0], []]), "empty part"),
        (lambda: point_line_matrix([("p", "q")], [], {"p": (0, 0)}), "'q' has no position"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("lines", ["", "x", "xyzuvw"])
def test_two_bodies_without_a_triangle_hinge_on_a_point(lines):
    edges = [
        (p, q) for left, right in (("abc", "xyz"), ("cde", "uvw")) for p in left for q in right
    ]
    components = point_line_matroid(edges, lines).components()
    assert set(components) == {frozenset("abcxyz"), frozenset("cdeuvw")}
