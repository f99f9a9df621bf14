"""Clocks, checks and tables that the sections of the speed benchmark share."""

import gc
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.report import Report
from freecad_rigidity.core.sketch.model import Sketch

_Result = TypeVar("_Result")
_MOST_RUNS = 5
#: No further run starts once the runs so far have taken this many seconds.
_ENOUGH = 3.0


class Verdict(NamedTuple):
    status: str
    dof: int | None
    #: None where there are many ways to choose the minimal sets.
    dependencies: int | None


class WrongVerdictError(Exception):
    """The time of a wrong answer is worth nothing."""


def best_time(work: Callable[[], _Result], runs: int = _MOST_RUNS) -> tuple[_Result, float]:
    """The result, and the least process CPU time of some runs."""
    times: list[float] = []
    while len(times) < runs and sum(times) < _ENOUGH:
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    return result, min(times)


def timed_report(sketch: Sketch, runs: int = _MOST_RUNS) -> tuple[Report, float]:
    # A sketch remembers the names of its vertices, so each run gets a copy that does not yet.
    return best_time(lambda: diagnose(replace(sketch)), runs)


def checked_time(name: str, sketch: Sketch, expected: Verdict, runs: int = _MOST_RUNS) -> float:
    gc.collect()
    report, seconds = timed_report(sketch, runs)
    count = None if expected.dependencies is None else len(report.dependencies)
    check(name, Verdict(report.status, report.dof, count), expected)
    return seconds


def check(name: str, found: object, expected: object) -> None:
    if found != expected:
        raise WrongVerdictError(f"{name}: found {found}, but expected {expected}")


def duration(seconds: float) -> str:
    """About three digits."""
    if seconds >= 0.9995:
        return f"{seconds:.3g} s"
    return f"{1000 * seconds:.3g} ms" if seconds >= 0.01 else f"{1000 * seconds:.1f} ms"


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, each row as soon as it is known. A head that ends in a colon aligns right."""
    print("|", " | ".join(head.rstrip(":") for head in heads), "|")
    print("|", " | ".join("---:" if head.endswith(":") else "---" for head in heads), "|")
    for row in rows:
        cells = (f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row)
        print("|", " | ".join(cell.replace("|", r"\|") for cell in cells), "|", flush=True)
    print()
