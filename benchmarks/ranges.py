"""Time ``diagnose(ranges=True)`` on the corpus beside an earlier commit. Prints Markdown.

Each version runs in a process of its own, and they take each sketch in turn, so that a busy
machine slows both alike.
"""

import argparse
import math
import os
import pickle
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from benchmarks.measuring import duration, print_table
from tests.harness import collection
from tests.harness.freecad import PROJECT

RELEASE_0_2_0 = "ccaea45"
_SLOWEST = 10
#: Runs in a checkout: answers each pickled sketch with its CPU time and its report.
_WORKER = """
import pickle, sys, time
import scipy.interpolate, scipy.linalg, scipy.sparse.csgraph, scipy.sparse.linalg
from freecad_rigidity import diagnose
while sys.stdin.buffer.peek(1):
    sketch = pickle.load(sys.stdin.buffer)
    start = time.process_time()
    report = diagnose(sketch, ranges=True)
    pickle.dump((time.process_time() - start, report.as_dict()), sys.stdout.buffer)
    sys.stdout.flush()
"""


@contextmanager
def _worker(checkout: Path) -> Iterator[subprocess.Popen]:
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [sys.executable, "-c", _WORKER]
    with subprocess.Popen(command, cwd=checkout, env=environment, **pipes) as process:
        yield process


def _ask(worker: subprocess.Popen, sketch: object) -> tuple[float, dict]:
    pickle.dump(sketch, worker.stdin)
    worker.stdin.flush()
    return pickle.load(worker.stdout)


def _warnings(report: dict) -> set[tuple]:
    return {(each["edited"], each["moved"]) for each in report["flips"] + report["external_flips"]}


def _other_limits(old: dict, new: dict) -> int:
    """How many limits differ by more than a ten-thousandth."""
    pairs = (
        (a[side], b[side])
        for a, b in zip(old["ranges"], new["ranges"], strict=True)
        for side in ("low", "high")
    )
    return sum(
        a != b and (None in (a, b) or not math.isclose(a, b, rel_tol=1e-4, abs_tol=1e-4))
        for a, b in pairs
    )


def _row(name: str, answers: list[tuple[float, dict]], slowest: list[int]) -> tuple:
    times = [seconds for seconds, _ in answers]
    cuts = statistics.quantiles(times, n=100, method="inclusive")
    figures = cuts[49], cuts[98], max(times), sum(times[each] for each in slowest), sum(times)
    warnings = sum(len(_warnings(report)) for _, report in answers)
    hardened = sum(report["hardening"] is not None for _, report in answers)
    return name, *map(duration, figures), warnings, hardened


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", default=RELEASE_0_2_0, help="the commit to compare with")
    parser.add_argument("--every", type=int, default=1, help="take only every so many sketches")
    options = parser.parse_args()
    cache = PROJECT / ".pytest_cache/d/sketches"
    cache.mkdir(parents=True, exist_ok=True)
    corpus = collection.load(PROJECT.parent / "shared/corpus", cache)
    distinct = {repr(replace(sketch, name="", label="")): sketch for _, sketch in corpus}
    sketches = list(distinct.values())[:: options.every]

    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", options.beside], cwd=PROJECT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        with _worker(Path(folder)) as earlier, _worker(PROJECT) as present:
            pairs = [(_ask(earlier, sketch), _ask(present, sketch)) for sketch in sketches]
    old, new = (list(each) for each in zip(*pairs, strict=True))
    slowest = sorted(range(len(old)), key=lambda each: old[each][0])[-_SLOWEST:]
    heads = "version", "median:", "99th percentile:", "slowest:", f"its {_SLOWEST} slowest:", "all:"
    rows = _row(options.beside, old, slowest), _row("this one", new, slowest)
    print_table((*heads, "inputs that flip:", "hardened:"), rows)
    reports = [(a, b) for (_, a), (_, b) in pairs]
    warned = sum(_warnings(a) != _warnings(b) for a, b in reports)
    hardened = sum(a["hardening"] != b["hardening"] for a, b in reports)
    print(f"Of {len(pairs):,} sketches, {warned} have other warnings and {hardened} another cure.")
    limits = 2 * sum(len(a["ranges"]) for a, _ in reports)
    print(f"Of {limits:,} limits, {sum(_other_limits(*pair) for pair in reports)} differ.")


if __name__ == "__main__":
    main()
