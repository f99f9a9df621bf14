"""The time that real sketches take, and where the slowest spend it."""

import cProfile
import pstats
import statistics

from benchmarks.measuring import check, duration, print_table, timed_report
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.report import Report
from freecad_rigidity.core.sketch.model import Sketch
from tests.harness.collection import Collection

#: The functions that the pipeline calls, by what they do.
STAGES = {
    "prepare": "solving a copy",
    "analyse": "finding and judging dependencies",
    "plan_repairs": "repairing",
    "find_faults": "explaining",
    "special_positions": "special positions",
    "describe_freedom": "describing freedom",
    "likely_flips": "flips",
}
_SLOWEST = 10


def print_corpus(corpus: Collection) -> None:
    sketches = list(corpus)
    # The first pass checks the verdicts, and gets all imports done.
    for row, sketch in sketches:
        _check(row, diagnose(sketch))
    times = [timed_report(sketch, runs=2)[1] for _, sketch in sketches]
    cuts = statistics.quantiles(times, n=100, method="inclusive")
    figures = map(duration, (cuts[49], cuts[89], cuts[98], max(times), sum(times)))
    heads = "sketches:", "median:", "90th percentile:", "99th percentile:", "slowest:", "all:"
    print_table(heads, [(len(times), *figures)])

    slowest = sorted(range(len(times)), key=times.__getitem__, reverse=True)[:_SLOWEST]
    heads = "file", "sketch", "constraints:", "time:", "verdict", "largest share"
    print_table(heads, (_slow_row(*sketches[index], times[index]) for index in slowest))


def _check(row: dict, report: Report) -> None:
    name = f"{row['file']}, {row['sketch']}"
    if "dof" in row:
        check(f"{name}, freedom", report.dof, row["dof"])
    if "redundant" in row:
        is_redundant = any(each.kind == "redundant" for each in report.dependencies)
        check(f"{name}, redundancy", is_redundant, row["redundant"])


def _slow_row(row: dict, sketch: Sketch, seconds: float) -> tuple[object, ...]:
    profile = cProfile.Profile()
    report = profile.runcall(diagnose, sketch)
    stats = pstats.Stats(profile)
    # Repairs solve and analyse copies too, so only the pipeline's own calls count.
    spent = {
        STAGES[name]: total
        for (_, _, name), (*_, callers) in stats.stats.items()
        for (file, _, _), (*_, total) in callers.items()
        if name in STAGES and file.endswith("pipeline.py")
    }
    stage = max(spent, key=spent.__getitem__)
    count = len(report.dependencies)
    detail = f"{count} set{'s' * (count > 1)}" if count else f"{report.dof} DoF"
    cause = f"{stage}, {spent[stage] / stats.total_tt:.0%}"
    verdict = f"{report.status}, {detail}"
    return row["file"], row["sketch"], len(sketch.constraints), duration(seconds), verdict, cause
