"""Try random edits of real documents in FreeCAD, and count how well true ranges foretell them."""

import argparse
import json
import math
import random
import statistics
import tempfile
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from benchmarks.measuring import print_table
from tests.harness.freecad import PROJECT, VERSIONS, FreeCAD

_CORPUS = PROJECT.parent / "shared/corpus"
_SCRIPT = Path(__file__).with_name("solids_script.py")
_HALVES = ("tuning", "held-out")
_HOURS = 3600


def _documents(half: str, seed: int) -> list[Path]:
    """The documents of every second repository by size, in random order."""
    repositories = [sorted(each.glob("*.[Ff][Cc][Ss]td")) for each in sorted(_CORPUS.iterdir())]
    repositories.sort(key=len, reverse=True)
    paths = [path for each in repositories[_HALVES.index(half) :: 2] for path in each]
    random.Random(seed).shuffle(paths)
    return paths


def _results(version: str, paths: Sequence[Path], options: argparse.Namespace) -> list[dict]:
    """One row for each document, from the cache where an earlier run has left it."""
    cache = options.cache / f"{version}-{options.seed}-{options.values}"
    cache.mkdir(parents=True, exist_ok=True)
    files = {str(path): cache / f"{path.parent.name}+{path.name}.json" for path in paths}
    if due := {path: file for path, file in files.items() if not file.exists()}:
        with tempfile.TemporaryDirectory() as folder:
            FreeCAD(version, Path(folder)).run(
                _SCRIPT, timeout=10 * _HOURS, files=due, seed=options.seed, values=options.values
            )
    return [json.loads(file.read_text(encoding="utf-8")) for file in files.values()]


def _share(count: int, total: int) -> str:
    return f"{count} of {total} ({count / total:.1%})" if total else "none"


def _figures(documents: Sequence[dict]) -> dict[str, object]:
    """The table's column for one version."""
    inputs = [each for document in documents for each in document["inputs"]]
    ranged = [each for each in inputs if each["range"]]
    true: Counter[tuple[bool, bool]] = Counter()
    alone: Counter[tuple[bool, bool]] = Counter()
    for each in ranged:
        for value, breakage in each["edits"]:
            true[each["range"][0] <= value <= each["range"][1], bool(breakage)] += 1
            alone[each["alone"][0] <= value <= each["alone"][1], bool(breakage)] += 1
    harmless = true[True, False] + true[False, False]
    seconds, cpu = ([each[key] for each in ranged] for key in ("seconds", "cpu"))
    return {
        "Documents drawn": len(documents),
        "… with an input to try": sum(bool(each["inputs"]) for each in documents),
        "Inputs with a true range": _share(len(ranged), len(inputs)),
        "… that 0.1% breaks": _share(sum("0.1%" in each["text"] for each in ranged), len(ranged)),
        "Random edits": true.total(),
        "Edits inside the true range that break": _share(
            true[True, True], true[True, True] + true[True, False]
        ),
        "Harmless edits that it keeps": _share(true[True, False], harmless),
        "Edits inside the sketch's range that break": _share(
            alone[True, True], alone[True, True] + alone[True, False]
        ),
        "Median time for an input": f"{statistics.median(seconds):.1f} s",
        "… of CPU time": f"{statistics.median(cpu):.1f} s",
        "Longest": f"{max(seconds):.0f} s",
    }


def _print_misses(version: str, paths: Sequence[Path], documents: Sequence[dict]) -> None:
    for path, document in zip(paths, documents, strict=True):
        for each in document["inputs"]:
            low, high = each["range"] or (0, 0)
            misses = [(v, how) for v, how in each["edits"] if (low <= v <= high) == bool(how)]
            if misses or not each["range"]:
                print(version, path.name, each["name"], each["value"], each["text"], misses)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--freecad", choices=VERSIONS[1:], action="append", help="default: both")
    add("--half", choices=_HALVES, default="held-out")
    add("--every", type=int, default=1, metavar="N", help="take every N-th document")
    add("--kilobytes", type=float, default=math.inf, help="the largest file to take")
    add("--first", type=int, metavar="N", help="take only the first N of those")
    add("--values", type=int, default=8, help="random edits of each input")
    add("--seed", type=int, default=1)
    add("--misses", action="store_true", help="list each edit that the range got wrong")
    add("--cache", type=Path, default=Path(tempfile.gettempdir(), "rigidity-solids"))
    options = parser.parse_args()
    paths = _documents(options.half, options.seed)
    paths = [each for each in paths if each.stat().st_size <= 1000 * options.kilobytes]
    paths = paths[:: options.every][: options.first]
    columns = {}
    for version in options.freecad or VERSIONS[:0:-1]:
        documents = _results(version, paths, options)
        if options.misses:
            _print_misses(version, paths, documents)
        columns[f"FreeCAD {version}:"] = _figures(documents)
    names = next(iter(columns.values()))
    print_table(["", *columns], ([n, *(each[n] for each in columns.values())] for n in names))


if __name__ == "__main__":
    main()
