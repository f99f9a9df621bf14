"""Plot how suddenly a giant rigid component appears in the random graph G(n, c/n).

Needs matplotlib. From the repository's root: python -m examples.giant_component PLOT.png
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from statistics import median

import networkx as nx

from freecad_rigidity.core.sparsity import pebble_game

MEAN_DEGREES = [3 + step / 20 for step in range(31)]


def largest_component(n: int, c: float, seed: int) -> int:
    """Count the vertices in the largest rigid component of one random graph."""
    graph = nx.fast_gnp_random_graph(n, c / n, seed=seed)
    return max(map(len, pebble_game(graph, 2, 3).components()), default=1)


def plot(path: str, orders: Sequence[int], samples: int) -> None:
    """Draw each sample as a dot and each order's median as a line, and print the medians."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for n in orders:
        sizes = [
            [largest_component(n, c, step * samples + sample) for sample in range(samples)]
            for step, c in enumerate(MEAN_DEGREES)
        ]
        medians = [median(each) for each in sizes]
        print(
            f"n = {n}:", *(f"{c:.2f}: {m:g}," for c, m in zip(MEAN_DEGREES, medians, strict=True))
        )
        (line,) = axes.plot(MEAN_DEGREES, [size / n for size in medians], label=f"n = {n:,}")
        shares = [[size / n for size in each] for each in sizes]
        axes.plot(MEAN_DEGREES, shares, ".", color=line.get_color(), alpha=0.35)
    axes.set(
        title="The largest rigid component of G(n, c/n)",
        xlabel="mean degree c",
        ylabel="share of all vertices",
        ylim=(-0.03, 1),
    )
    axes.legend(title=f"median of {samples}", loc="upper left")
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", help="the picture to write")
    parser.add_argument("--orders", type=int, nargs="+", default=[300, 5000], help="values of n")
    parser.add_argument("--samples", type=int, default=5, help="graphs for each n and c")
    arguments = parser.parse_args()
    if min(*arguments.orders, arguments.samples) < 1:
        parser.error("the orders and the number of samples must be at least 1")
    plot(arguments.path, arguments.orders, arguments.samples)


if __name__ == "__main__":
    main()
