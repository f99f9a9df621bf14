"""What judging a profile costs, and how many real ones raise an alarm. Prints Markdown tables."""

import os

# Threads only cost time on matrices this small. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import cmath
import gc
import math
import statistics
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

from benchmarks.measuring import check, duration, print_table
from freecad_rigidity import diagnose, read
from freecad_rigidity.core.diagnosis import Report, pipeline
from freecad_rigidity.core.diagnosis.profile import judge_profile
from freecad_rigidity.core.sketch.curves import as_vec
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import END, START, Constraint, Kind, Ref, Sketch
from freecad_rigidity.core.sketch.uses import Use

#: The kinds of fault that each outline must have.
OUTLINES = {"joined": set(), "unconstrained": {"unjoined"}, "with gaps": {"gap", "unjoined"}}
_EDGES_PER_GAP = 100
_RUNS = 2


def outline(name: str, count: int) -> Sketch:
    """A padded, toothed ring of lines of about a millimetre."""
    corners = [cmath.rect(count / 8 + i % 2, math.tau * i / count) for i in range(count)]
    lines = []
    for index, (start, end) in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        has_gap = name == "with gaps" and index % _EDGES_PER_GAP == 0
        lines.append(Line(as_vec(start), as_vec(end - has_gap * 0.002 * (end - start))))
    joints = tuple(
        Constraint(Kind.Coincident, Ref(geo, END), Ref((geo + 1) % count, START))
        for geo in range(count if name == "joined" else 0)
    )
    return Sketch(name, name, tuple(lines), joints, uses=(Use("Pad", "Pad", "pad"),))


def timed(sketch: Sketch) -> tuple[Report, float, float]:
    """The report, and the CPU time of its profile and of the whole diagnosis."""
    times = []

    def judged(*arguments: Any, **options: Any) -> Any:
        start = time.process_time()
        found = judge_profile(*arguments, **options)
        times.append(time.process_time() - start)
        return found

    with patch.object(pipeline, "judge_profile", judged):
        start = time.process_time()
        report = diagnose(sketch)
        return report, times[0], time.process_time() - start


def growth(counts: Sequence[int]) -> Iterator[list[object]]:
    for name, kinds in OUTLINES.items():
        times = []
        for count in counts:
            runs = []
            for _ in range(_RUNS):
                gc.collect()
                report, *seconds = timed(outline(name, count))
                check(name, {fault.kind for fault in report.profile}, kinds)
                check(name, report.close_gaps is not None, "gap" in kinds)
                runs.append(seconds)
                del report
            times.append([min(each) for each in zip(*runs, strict=True)])
        cells = ((duration(a), duration(b), f"{b / a:.1f}") for a, b in zip(*times, strict=True))
        yield [name, *(cell for three in cells for cell in three)]


def print_real(sketches: Sequence[tuple[str, Sketch]]) -> None:
    gc.freeze()
    measured = [timed(sketch) for _, sketch in sketches]
    own = [seconds for _, seconds, _ in measured]
    rest = [whole - seconds for _, seconds, whole in measured]
    shares = [a / b for a, b in zip(own, rest, strict=True)]
    median, total = statistics.median(shares), sum(own) / sum(rest)
    print_table(
        ["sketches:", "median time:", "median growth:", "growth of the total:"],
        [[len(own), duration(statistics.median(own)), f"{median:.0%}", f"{total:.0%}"]],
    )
    sound = [
        (f"{file} {sketch.name}", sorted({each.kind for each in report.profile if each.alarm}))
        for (file, sketch), (report, _, _) in zip(sketches, measured, strict=True)
        if any(use.needs_closed for use in sketch.uses) and not report.failed_features
    ]
    alarms = [(name, ", ".join(kinds)) for name, kinds in sound if kinds]
    print(
        f"{len(alarms)} of {len(sound)} profiles whose features have not failed raise an alarm.\n"
    )
    print_table(["sketch", "kinds"], alarms)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="real files; without, large outlines")
    parser.add_argument("--edges", nargs=2, type=int, default=[2000, 20000])
    options = parser.parse_args()
    if options.folder:
        files = sorted(options.folder.rglob("*.FCStd"))
        print_real([(file.name, sketch) for file in files for sketch in read(file)])
        return
    few, many = (f"{count:,}:" for count in options.edges)
    heads = [f"profile, {few}", many, "ratio:", f"whole diagnosis, {few}", many, "ratio:"]
    print_table(["outline", *heads], growth(options.edges))


if __name__ == "__main__":
    main()
