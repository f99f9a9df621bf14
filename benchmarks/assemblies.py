"""The time that assemblies take: the real ones, then 70 and 700 generated parts."""

import os

# Threads only cost time on matrices this small. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import json
import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.measuring import best_time, check, duration, print_table
from freecad_rigidity.core.assembly import diagnose_assembly
from freecad_rigidity.core.assembly.model import Assembly
from freecad_rigidity.core.assembly.report import AssemblyReport
from freecad_rigidity.reading import read_assemblies
from tests.assembly import mechanisms

_REAL = Path(__file__).resolve().parents[2] / "shared" / "assemblies"
_SHOWN = 5


def _timed(assembly: Assembly) -> tuple[AssemblyReport, float]:
    return best_time(lambda: diagnose_assembly(replace(assembly)))


def _print_real(folder: Path) -> None:
    rows = []
    readings = []
    for expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")):
        if expected["file"].startswith("made/"):
            continue
        found, seconds = best_time(partial(read_assemblies, folder / expected["file"]))
        readings.append(seconds)
        named = {each.name: each for each in found}
        assembly = named[expected["assembly"]]
        report, seconds = _timed(assembly)
        for key in expected.keys() & {"first_order_dof", "redundant_equations"}:
            check(f"{expected['file']}, {key}", getattr(report, key), expected[key])
        rows.append(
            (expected["file"], expected["parts"], expected["joints"], report.status, seconds)
        )
    steps = {"reading": readings, "diagnosis": [row[-1] for row in rows]}
    figures = [
        (step, len(times), duration(statistics.median(times)), duration(max(times)))
        for step, times in steps.items()
    ]
    print_table(("step", "real assemblies:", "median:", "slowest:"), figures)
    shown = [max(rows, key=lambda row: row[1]), *sorted(rows, key=lambda row: -row[-1])[:_SHOWN]]
    heads = "largest, then slowest", "parts:", "joints:", "status", "time:"
    print_table(heads, ((*row[:-1], duration(row[-1])) for row in dict.fromkeys(shown)))


def _generated(count: int) -> Iterator[tuple[str, mechanisms.Rig, str]]:
    yield "machine: mostly fixed, with some loops", mechanisms.machine(count), "under-constrained"
    mismatched = mechanisms.machine(count).edit(4, "second", frame=mechanisms.frame((90, 0, 2)))
    yield "the same with one conflict", mismatched, "conflicting"
    yield "scissor lift: one moving block", mechanisms.scissor_lift(count), "under-constrained"
    yield "cabinet: one rigid block of planes", mechanisms.cabinet(count), "fully-constrained"


def _generated_rows(counts: list[int]) -> Iterator[tuple[object, ...]]:
    for count in counts:
        for name, rig, status in _generated(count):
            report, seconds = _timed(rig.assembly())
            check(name, report.status, status)
            yield (
                name,
                len(rig.parts),
                len(rig.joints),
                report.redundant_equations,
                duration(seconds),
            )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.assemblies", description=__doc__)
    parser.add_argument("parts", nargs="*", type=int, default=[70, 700], help="default: 70 700")
    counts = parser.parse_args().parts
    if _REAL.is_dir():
        _print_real(_REAL)
    else:
        print("The real assemblies were not measured: ../shared is missing.\n")
    heads = "generated", "parts:", "joints:", "spare equations:", "time:"
    print_table(heads, _generated_rows(counts))


if __name__ == "__main__":
    main()
