"""How many faulty sketches get a whole repair, and what it costs. Prints Markdown tables."""

import os

# Threads only cost time on matrices this small. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import statistics
import time
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.faults import damaged
from benchmarks.measuring import duration, print_table
from freecad_rigidity import diagnose, read
from freecad_rigidity.core.dependence.analysis import Analysis
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.sketch.model import Sketch
from freecad_rigidity.core.trials import repaired
from tests.harness.freecad import PROJECT

_SOUND = "under-constrained", "fully-constrained"
_MICROMETRE = 1e-3
HALVES = "tuning", "held-out"


class Outcome(NamedTuple):
    status: str
    seconds: float
    has_repair: bool = False
    #: A new diagnosis of the repaired sketch finds no fault.
    is_clean: bool = False
    #: Solving the repaired sketch leaves the drawing where it is.
    is_unmoved: bool = False
    #: The repair says that things move.
    says_moves: bool = False


def half_of(file: str) -> str:
    """All files of one author are in the same half."""
    author = Path(file).parts[0].partition("+")[0]
    return HALVES[zlib.crc32(author.encode()) % 2]


def real_sketches(half: str | None) -> Iterator[tuple[str, Sketch]]:
    """Each with its file. Of sketches that are the same, only the first."""
    seen = set()
    for folder in (PROJECT.parent / "shared" / name for name in ("corpus", "assemblies")):
        for path in sorted(folder.glob("*+*/**/*.FCStd")):
            file = str(path.relative_to(folder))
            for sketch in read(path) if half in (None, half_of(file)) else ():
                if sketch.constraints and (sketch.geometry, sketch.constraints) not in seen:
                    seen.add((sketch.geometry, sketch.constraints))
                    yield file, sketch


def _shift(analysis: Analysis) -> float:
    return float(abs(analysis.placement.position - analysis.system.drawn).max(initial=0.0))


def _outcome(sketch: Sketch) -> Outcome:
    start = time.process_time()
    report = diagnose(sketch)
    seconds = time.process_time() - start
    if report.repair is None:
        return Outcome(report.status, seconds)
    after = repaired(sketch, report.repair)
    again = examine(after, Options())
    is_clean = again.report.status in _SOUND
    is_unmoved = is_clean and _shift(again.analysis) <= _MICROMETRE
    return Outcome(report.status, seconds, True, is_clean, is_unmoved, report.repair.moves > 0)


def _row(name: str, outcomes: list[Outcome]) -> tuple[object, ...]:
    offered = [each for each in outcomes if each.has_repair]
    missing = len(outcomes) - len(offered)
    moving = [each for each in offered if each.is_clean and not each.is_unmoved]
    times = sorted(each.seconds for each in outcomes)
    return (
        name,
        len(outcomes),
        f"{missing} ({missing / len(outcomes):.1%})",
        sum(not each.is_clean for each in offered),
        len(moving),
        sum(not each.says_moves for each in moving),
        duration(statistics.median(times)),
        duration(times[int(0.99 * len(times))]),
    )


def print_outcomes(sketches: Iterable[tuple[str, Sketch]], seed: int) -> None:
    groups = defaultdict(list)
    for file, sketch in sketches:
        outcome = _outcome(sketch)
        source = "as found"
        if outcome.status in _SOUND:
            rng = Random(f"{seed} {file} {sketch.name}")
            outcome = _outcome(damaged(sketch, rng, rng.randint(1, 3))[0])
            source = "damaged"
        if outcome.status not in _SOUND:
            groups[f"{source}, {outcome.status}"].append(outcome)
    heads = "sketches", "count:", "no repair:", "still faulty:", "moved:", "unannounced:"
    rows = [_row(name, groups[name]) for name in sorted(groups)]
    rows.append(_row("all", [each for group in groups.values() for each in group]))
    print_table((*heads, "median time:", "99th percentile:"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=HALVES, help="only the files of half of the authors")
    parser.add_argument("--seed", type=int, default=0, help="for the faults that are added")
    arguments = parser.parse_args()
    print_outcomes(real_sketches(arguments.half), arguments.seed)


if __name__ == "__main__":
    main()
