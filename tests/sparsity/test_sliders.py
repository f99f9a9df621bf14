"""Slider-pinning against the rigidity matrix, and direction networks against their equations."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

from freecad_rigidity.core.catalogue import GRAPHS
from freecad_rigidity.core.sparsity import (
    graded_game,
    pebble_game,
    realise_directions,
    slider_pinning,
)
from tests.sparsity import slow
from tests.sparsity.exact import exact_rank

AXES = {"x": (1, 0), "y": (0, 1)}


def vector(rng):
    return rng.randint(-(10**8), 10**8), rng.randint(-(10**8), 10**8)


def row(n, *blocks):
    entries = [0] * (2 * n)
    for vertex, block in blocks:
        entries[2 * vertex : 2 * vertex + 2] = block
    return entries


def check_pinning(rng):
    n = rng.randint(1, 6)
    edges = slow.random_edges(rng, n, rng.randint(0, 2 * n), rng.choice([(2,), (1, 2, 2, 2)]))
    axes = rng.choice(["xy", "xxxy"])
    sliders = [(rng.randrange(n), rng.choice(axes)) for _ in range(rng.randint(0, 5))]
    points = [vector(rng) for _ in range(n)]

    def edge_row(u, v=None):
        if v is None:
            return row(n, (u, vector(rng)))
        dx, dy = points[u][0] - points[v][0], points[u][1] - points[v][1]
        return row(n, (u, (dx, dy)), (v, (-dx, -dy)))

    def slider_rows(sliders):
        return [row(n, (vertex, AXES[axis])) for vertex, axis in sliders]

    def independent(positions):
        return exact_rank(rows[i] for i in positions) == len(positions)

    rows = [edge_row(*ends) for ends in edges] + slider_rows(sliders)
    found, rank = slider_pinning(edges, sliders, vertices=range(n)), exact_rank(rows)
    assert found.freedom == 2 * n - rank
    assert found.is_pinned == (rank == 2 * n)
    assert found.is_minimally_pinned == (rank == 2 * n == len(rows))
    bars = [edge_row(*ends) for ends in edges if len(ends) == 2]
    assert found.is_rigid == (exact_rank(bars) >= 2 * n - 3)
    assert set(found.rejected) == set(range(len(rows))) - set(
        slow.greedy(range(len(rows)), independent)
    )
    assert all(slow.is_circuit(found.circuit(i), independent) for i in found.rejected)
    assert found.pinned_vertices() == {
        v for v in range(n) if exact_rank(rows + slider_rows([(v, "x"), (v, "y")])) == rank
    }
    pins = found.fewest_sliders()
    assert len(pins) == found.freedom
    assert exact_rank(rows + slider_rows(pins)) == 2 * n
    offered = [(rng.randrange(n), rng.choice("xy")) for _ in range(2 * n)]
    pins = found.fewest_sliders(offered)
    if pins is None:
        assert exact_rank(rows + slider_rows(offered)) < 2 * n
    else:
        assert set(pins) <= set(offered)
        assert exact_rank(rows + slider_rows(pins)) == 2 * n == rank + len(pins)


@pytest.mark.parametrize("seed", range(4))
def test_pinning_agrees_with_the_rigidity_matrix(seed):
    rng = Random(seed)
    for _ in range(80):
        check_pinning(rng)


def check_equations(found, edges, directions, lines):
    for (u, v), (dx, dy) in zip(edges, directions, strict=True):
        (ux, uy), (vx, vy) = found.positions[u], found.positions[v]
        assert (ux - vx) * dy == (uy - vy) * dx
    for vertex, (a, b), offset in lines:
        assert a * found.positions[vertex][0] + b * found.positions[vertex][1] == offset


def test_generic_directions_are_faithful_just_on_laman_graphs():
    verdicts = set()
    for seed in range(120):
        rng = Random(seed)
        n = rng.randint(2, 8)
        edges = rng.sample(list(combinations(range(n), 2)), 2 * n - 3)
        directions = [vector(rng) for _ in edges]
        found = realise_directions(edges, directions, vertices=range(n))
        check_equations(found, edges, directions, [])
        assert found.is_faithful == pebble_game(edges, 2, 3).is_sparse
        assert found.freedom == 2 * n - pebble_game(edges, 2, 2).rank
        verdicts.add(found.is_faithful)
    assert verdicts == {True, False}


@pytest.mark.parametrize("axis_parallel", [False, True])
def test_direction_slider_networks_are_faithful_just_when_minimally_pinned(axis_parallel):
    verdicts = set()
    for seed in range(200):
        rng = Random(seed)
        n = rng.randint(2, 6)
        edges = slow.random_edges(rng, n, rng.randint(1, 2 * n - 2))
        sliders = [(rng.randrange(n), rng.choice("xy")) for _ in range(2 * n - len(edges))]
        lines = [(v, AXES[a] if axis_parallel else vector(rng), vector(rng)[0]) for v, a in sliders]
        directions = [vector(rng) for _ in edges]
        found = realise_directions(edges, directions, lines, vertices=range(n))
        if found is not None:
            check_equations(found, edges, directions, lines)
        if axis_parallel:
            expected = slider_pinning(edges, sliders, vertices=range(n)).is_minimally_pinned
        else:
            loops = [(vertex,) for vertex, _ in sliders]
            expected = graded_game(edges + loops, 2, (0, 3), vertices=range(n)).is_tight
        assert (found is not None and found.is_faithful and found.freedom == 0) == expected, seed
        verdicts.add(expected)
    assert verdicts == {True, False}


def test_directions_of_a_drawing_give_it_back_even_if_it_is_overbraced():
    points = [(0, 0), (4, Fraction(1, 3)), (3, 5), (-1, 2)]
    edges = GRAPHS["complete-4"].edges
    directions = [(points[u][0] - points[v][0], points[u][1] - points[v][1]) for u, v in edges]
    lines = [(0, (1, 0), 0), (0, (0, 1), 0), (1, (0.5, 0), 2.0)]
    assert realise_directions(edges, directions, lines).positions == dict(enumerate(points))
    assert realise_directions(edges, directions, [*lines, (2, (1, 0), 7)]) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: slider_pinning([(0, 1)], [(0, "z")]), "a slider is"),
        (lambda: slider_pinning([(0, 1)], [0]), "a slider is"),
        (lambda: slider_pinning([(0, 1)], [(2, "x")]), "no vertex 2"),
        (lambda: slider_pinning([(0, 1, 2)]), "has 3 ends"),
        (lambda: realise_directions([(0, 1)], []), "0 directions for 1"),
        (lambda: realise_directions([(0, 1)], [(0, 0)]), "not both 0"),
        (lambda: realise_directions([(0, 1)], [1.5]), "two numbers"),
        (lambda: realise_directions([(0, 1)], [(float("inf"), 0)]), "finite"),
        (lambda: realise_directions([(0, 0)], [(1, 0)]), "loop"),
        (lambda: realise_directions([(0, 1)], [(1, 0)], [(5, (1, 0), 0)]), "no vertex 5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
