"""How much of real sketches the graphs express, and how many redundancies a game proves.

Usage: python -m benchmarks.graphs FOLDER
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from benchmarks.measuring import print_table
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.diagnosis.structure import play
from freecad_rigidity.core.sketch.graphs.lengths import LengthGraph
from freecad_rigidity.core.sketch.model import Sketch
from freecad_rigidity.core.sketch.system import System
from tests.harness import collection


def print_coverage(sketches: Iterable[Sketch]) -> None:
    counts: Counter[str] = Counter()
    for system in (System(sketch) for sketch in sketches if not sketch.problems):
        if system.malformed:
            continue
        analysis = analyse(system)
        games, rows = play(analysis), range(len(system.equations))
        drawn = set(rows).difference(games.joints.rest) | games.graph.expressed_rows
        counted = drawn | {edge.row for edge in LengthGraph(games.layout, rows).edges}
        for own in system.rows_of.values():
            counts.update(all=1, drawn=drawn.issuperset(own), counted=counted.issuperset(own))
        for each in dependent_sets(analysis):
            if each.kind == "redundant":
                counts.update(redundant=1, proved=games.evidence(each) != "position")
    shares = (
        ("constraints in the point-line and cad graphs", "drawn", "all"),
        ("constraints in these or the graph of lengths", "counted", "all"),
        ("redundancies that a game proves", "proved", "redundant"),
    )
    table = [(what, counts[a], counts[b], f"{counts[a] / counts[b]:.1%}") for what, a, b in shares]
    print_table(("what", "count:", "of:", "share:"), table)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        print_coverage(sketch for _, sketch in collection.load(Path(sys.argv[1]), Path(cache)))
