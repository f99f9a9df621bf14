"""Measure the sparsity library in process CPU time. From the repository's root:

python -m benchmarks.library pyrigi     beside PyRigi, which must be installed
python -m benchmarks.library scaling    time and memory up to 100,000 vertices
"""

from __future__ import annotations

import argparse
import gc
import tracemalloc
from collections.abc import Callable
from functools import partial
from math import isqrt
from random import Random
from time import process_time
from typing import Any

import networkx as nx

from freecad_rigidity.core.sparsity import pebble_game

REPEATS = 3


def timed(function: Callable[[], Any], repeats: int = 1) -> tuple[Any, float]:
    """Return the function's result and its least time."""
    times = []
    for _ in range(repeats):
        gc.collect()  # Earlier garbage is not this run's cost.
        start = process_time()
        result = function()
        times.append(process_time() - start)
    return result, min(times)


def random_graph(n: int, mean_degree: float) -> nx.Graph:
    return nx.gnm_random_graph(n, round(n * mean_degree / 2), seed=1)


def rank(graph: nx.Graph) -> int:
    return pebble_game(graph, 2, 3).rank


def components(graph: nx.Graph) -> set[frozenset[Any]]:
    return set(pebble_game(graph, 2, 3).components())


def beside_pyrigi() -> None:
    from pyrigi import Graph

    def their_rank(graph: Graph) -> int:
        return graph.spanning_kl_sparse_subgraph(2, 3).number_of_edges()

    def their_components(graph: Graph) -> set[frozenset[Any]]:
        # PyRigi also lists isolated vertices.
        return {frozenset(each) for each in graph.rigid_components() if len(each) > 1}

    print("| question | vertices | mean degree | PyRigi (s) | this library (s) | ratio |")
    for ours, theirs, n in [(rank, their_rank, 2000), (components, their_components, 200)]:
        for mean_degree in (3, 4, 6):
            graph = random_graph(n, mean_degree)
            # PyRigi stores its game on the graph, so each run gets a copy, made off the clock.
            runs = [timed(partial(theirs, Graph(graph))) for _ in range(REPEATS)]
            their_time = min(time for _, time in runs)
            answer, our_time = timed(partial(ours, graph), REPEATS)
            if answer != runs[0][0]:
                raise SystemExit(f"{ours.__name__} differs at mean degree {mean_degree}")
            print(
                f"| {ours.__name__} | {n:,} | {mean_degree} | {their_time:.2f} | {our_time:.4f} "
                f"| {their_time / our_time:,.0f} |",
                flush=True,
            )
    print("All answers are equal.")


def laman_graph(n: int) -> list[tuple[int, int]]:
    """Split random edges, which leaves no vertex of degree 2 to peel and no edge to reject."""
    random = Random(1)
    edges = [(0, 1), (1, 2), (2, 0)]
    for vertex in range(3, n):
        position = random.randrange(len(edges))
        a, b = edges[position]
        c = next(other for other in random.sample(range(vertex), 3) if other not in (a, b))
        edges[position] = (a, vertex)
        edges += [(b, vertex), (c, vertex)]
    random.shuffle(edges)
    return edges


def scaling() -> None:
    families: dict[str, Callable[[int], Any]] = {
        "random, mean degree 4": lambda n: random_graph(n, 4),
        "random Laman graph": laman_graph,
        "triangular lattice": lambda n: nx.triangular_lattice_graph(isqrt(n), 2 * isqrt(n)),
    }
    print("| graph | vertices | rank (s) | components (s) | peak memory (MB) | bytes per vertex |")
    for name, family in families.items():
        for size in (1000, 10_000, 100_000):
            graph = nx.Graph(family(size))
            game, rank_time = timed(partial(pebble_game, graph, 2, 3))
            _, components_time = timed(game.components)
            del game
            tracemalloc.start()
            components(graph)
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            print(
                f"| {name} | {len(graph):,} | {rank_time:.2f} | {components_time:.2f} "
                f"| {peak / 1e6:.1f} | {peak / len(graph):,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    benchmarks = {"pyrigi": beside_pyrigi, "scaling": scaling}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("benchmark", choices=benchmarks)
    benchmarks[parser.parse_args().benchmark]()
