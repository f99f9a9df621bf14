"""Real sketches, read and diagnosed live in FreeCAD, beside its own solve()."""

import statistics
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from random import Random

from benchmarks.measuring import check, duration, print_table
from tests.harness.collection import Collection
from tests.harness.freecad import FreeCAD

LARGE = 250
_SCRIPT = Path(__file__).with_name("live_peer.py")
_SEED = 1
#: Opening larger files takes longer than all the rest.
_MOST_BYTES = 1_000_000
_MOST_SKETCHES_PER_FILE = 4


def _by_file(corpus: Collection, rows: Iterable[dict]) -> dict[str, list[str]]:
    files = defaultdict(list)
    for row in rows:
        files[str(corpus.folder / row["file"])].append(row["sketch"])
    return files


def _ours(result: dict, diagnosis: str) -> float:
    return result["reading"] + result[diagnosis]


def print_large(freecad: FreeCAD, corpus: Collection, least: int = LARGE) -> None:
    rows = [row for row, sketch in corpus if len(sketch.constraints) >= least]
    results = freecad.run(_SCRIPT, files=_by_file(corpus, rows), timeout=1800)
    results.sort(key=lambda each: each["constraints"])
    for each in results:
        row = corpus.expected[str(Path(each["path"]).relative_to(corpus.folder)), each["name"]]
        check(f"{row['file']}, {row['sketch']}", each["dof"], row.get("dof", each["dof"]))
    heads = "file", "sketch", "constraints:", "solve():", "reading:", "panel:", "whole:", "ratio:"
    print_table(
        heads,
        (
            (
                Path(each["path"]).stem,
                each["name"],
                each["constraints"],
                *(duration(each[part]) for part in ("solve", "reading", "panel", "whole")),
                f"{each['solve'] / _ours(each, 'panel'):.1f}",
            )
            for each in results
        ),
    )
    panel, whole = (
        statistics.median(each["solve"] / _ours(each, diagnosis) for each in results)
        for diagnosis in ("panel", "whole")
    )
    print(f"The median ratio is {panel:.1f}, and {whole:.1f} for the whole report.\n")


def print_conflicts(freecad: FreeCAD, corpus: Collection, count: int = 150) -> None:
    """Conflicts are added to sound sketches from ``count`` files."""
    sound = (
        row
        for row, sketch in corpus
        if row["group"] == "plain" and not row.get("redundant") and len(sketch.constraints) >= 5
        if (corpus.folder / row["file"]).stat().st_size < _MOST_BYTES
    )
    files, rng = _by_file(corpus, sound), Random(_SEED)
    chosen = {
        path: rng.sample(files[path], len(files[path]))[:_MOST_SKETCHES_PER_FILE]
        for path in rng.sample(sorted(files), min(count, len(files)))
    }
    results = freecad.run(_SCRIPT, files=chosen, seed=_SEED, timeout=1800)
    conflicts = [each for each in results if each["status"] == "conflicting"]

    def row(name: str, times: list[float]) -> tuple[object, ...]:
        cuts = statistics.quantiles(times, n=100, method="inclusive")
        return name, len(times), *map(duration, (cuts[49], cuts[89], cuts[98], max(times)))

    heads = "", "conflicts:", "median:", "90th percentile:", "99th percentile:", "slowest:"
    rows = (
        row("solve()", [each["solve"] for each in conflicts]),
        row("reading and panel", [_ours(each, "panel") for each in conflicts]),
        row("reading and whole report", [_ours(each, "whole") for each in conflicts]),
    )
    print_table(heads, rows)
