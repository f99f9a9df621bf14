import random
from itertools import combinations
from math import prod

import networkx as nx
import pytest

from freecad_rigidity.core.bodycad import (
    Frame,
    ab_pebble_game,
    factor_graphs,
    k_factor_graphs,
)
from freecad_rigidity.core.catalogue import CAD_GRAPHS
from tests.bodycad.slow import (
    COUNTS,
    Matrix,
    random_graph,
    random_tight_graph,
    random_vectors,
    tied_down_determinant,
)
from tests.pointline.slow import pairs


def kinds(factors):
    return {"".join(factor.edges): factor.kind for factor in factors}


def tight_cases(a, b, count, largest):
    rng = random.Random(10 * a + b)
    for _ in range(count):
        size = rng.randint(2, largest if a + b < 4 else 4)
        edges, red = random_tight_graph(rng, a, b, size)
        yield rng, edges, red, factor_graphs(edges, a, b, red, root=rng.randrange(size))


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_the_determinant_splits_along_the_factors(a, b):
    for rng, edges, red, factors in tight_cases(a, b, 25, 8):
        assert sorted(edge for f in factors for edge in f.edges) == list(range(len(edges)))
        ratios = set()
        for _ in range(2):
            frame = Frame(edges, a, b, red, vectors=random_vectors(rng, a, b, len(edges), red))
            product = prod(factor.value(frame.vectors) for factor in factors)
            ratios.add(tied_down_determinant(frame) / product)
        assert ratios in ({1}, {-1})


@pytest.mark.parametrize(("a", "b"), COUNTS)
def test_no_factor_splits_further(a, b):
    for rng, edges, red, factors in tight_cases(a, b, 12, 5):
        first, second = (random_vectors(rng, a, b, len(edges), red) for _ in range(2))
        for factor in factors:
            # The factor is linear in each edge. Two edges lie in different factors of it exactly
            # if changing one scales it by the same amount whatever the other is.
            def value(*changed, factor=factor, first=first, second=second):
                return factor.value({**first, **{edge: second[edge] for edge in changed}})

            start, *others = factor.edges
            unchanged, moved = value(), value(start)
            for edge in others:
                assert unchanged * value(start, edge) != moved * value(edge)


@pytest.mark.parametrize(("a", "b"), [(1, 2), (1, 1), (2, 1), (0, 2)])
def test_earlier_factors_hold_each_body_together(a, b):
    for rng, edges, red, factors in tight_cases(a, b, 10, 6):
        matrix = Matrix(rng, a, b, max(map(max, edges)) + 1, edges, red)
        earlier = []
        for factor in factors:
            held = matrix.moving_together(earlier, a if factor.kind == "angular" else a + b)
            for body in factor.bodies:
                assert len(body) == 1 or body in held
            for edge, ends in zip(factor.edges, factor.ends, strict=True):
                assert all(v in factor.bodies[i] for v, i in zip(edges[edge], ends, strict=True))
            own_red = [i for i, edge in enumerate(factor.edges) if edge in red]
            counts = {"angular": (a, 0), "translational": (0, b)}.get(factor.kind, (a, b))
            assert ab_pebble_game(factor.ends, *counts, own_red).is_tight == factor.is_proper
            earlier += factor.edges


@pytest.mark.parametrize(("a", "b"), [(1, 2), (1, 1), (2, 1), (2, 0)])
def test_a_flexible_graph_has_the_factors_that_all_its_completions_share(a, b):
    rng = random.Random(10 * a + b)
    for _ in range(25):
        size = rng.randint(3, 6)
        edges, red = random_graph(rng, a, b, size, (a + b) * (size - 1))
        game = ab_pebble_game(edges, a, b, red, vertices=range(size))
        matrix = Matrix(rng, a, b, size, edges + edges, red | {e + len(edges) for e in red})
        locked = [e for e in game.basis if matrix.rank([*game.basis, e + len(edges)]) == game.rank]
        factors = game.factors(root=rng.randrange(size))
        assert sorted(edge for factor in factors for edge in factor.edges) == locked
        filled = edges + list(combinations(range(size), 2)) * (a + b)
        whole = ab_pebble_game(filled, a, b, red).factors()
        assert {factor.edges for factor in factors} <= {factor.edges for factor in whole}
        vectors = random_vectors(rng, a, b, len(filled), red)
        values = {factor.edges: abs(factor.value(vectors)) for factor in whole}
        assert all(abs(factor.value(vectors)) == values[factor.edges] for factor in factors)


def test_example_3_2():
    factors = factor_graphs(*CAD_GRAPHS["two-bodies"])
    assert kinds(factors) == {"ab": "angular", "cd": "translational"}
    vectors = {"a": (2, 3, 0, 0), "b": (5, 7, 0, 0), "c": (1, 4, 11, 13), "d": (6, 9, 17, 19)}
    assert [abs(factor.value(vectors)) for factor in factors] == [3 * 5 - 2 * 7, 13 * 17 - 11 * 19]


def test_the_case_study():
    factors = factor_graphs(*CAD_GRAPHS["case-study"])
    expected = {"b": "angular", "c": "angular", "ef": "translational", "ad": "translational"}
    assert kinds(factors) == expected
    assert factors[-1].bodies == (frozenset("A"), frozenset("BC"))


def test_an_improper_factor():
    factors = factor_graphs(*CAD_GRAPHS["crossed-square"])
    assert kinds(factors) == {"e": "angular", "f": "angular", "abcd": "improper"}


def test_a_block_that_borrows_an_angle_from_outside_is_a_factor_of_its_own():
    # No black (2,2)-block lies among X, Y and Z, so Algorithm 5 as printed leaves c to i as one.
    edges = dict(zip("abcdefghi", pairs("XY YZ XZ WX WX WZ WZ YX YZ"), strict=True))
    expected = {"a": "angular", "b": "angular", "cdefg": "improper", "hi": "translational"}
    assert kinds(factor_graphs(edges, 1, 2, "ab")) == expected


def test_bars_split_into_blocks_that_hold_no_smaller_one():
    wheel = nx.MultiGraph(nx.complete_graph("ABCD"))
    wheel.add_edges_from(["EF", "EF", "EA", "FB"])
    factors = k_factor_graphs(wheel, 2)
    assert sorted(len(factor.edges) for factor in factors) == [2, 2, 6]
    assert set(factors[-1].bodies) == {frozenset("ABCD"), frozenset("EF")}


def test_a_long_strip_needs_no_recursion():
    edges = [(0, 1)] * 3 + [(v, v - step) for v in range(2, 1500) for step in (1, 1, 2)]
    factors = factor_graphs(edges, 1, 2)
    assert len(factors) == 1499
    assert sorted(map(len, factors[-1].bodies)) == [1, 1499]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: factor_graphs([("A", "B")] * 2, 1, 2), "2 of 3 edges"),
        (lambda: factor_graphs([("A", "B")] * 3, 1, 2, [0, 1]), "edge 1 depends"),
        (lambda: factor_graphs([("A", "B")] * 3, 1, 2, root="C"), "no vertex 'C'"),
        (lambda: k_factor_graphs([], 0), "k must be"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_square_and_triangle():
    factors = factor_graphs(*CAD_GRAPHS["square-and-triangle"])
    assert kinds(factors) == {"y": "angular", "xz": "translational"}
