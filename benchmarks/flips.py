"""How many of FreeCAD's flips are warned of, and cured by hardening. Prints Markdown tables."""

import os

# Threads only cost time on matrices this small. This must be set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import hashlib
import itertools
import json
import statistics
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path
from random import Random
from typing import NamedTuple

from benchmarks.measuring import duration, print_table
from benchmarks.mending import HALVES, real_sketches
from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import Flip, Repair, Report, record
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point
from freecad_rigidity.core.sketch.model import Sketch
from freecad_rigidity.core.sketch.system import System
from freecad_rigidity.core.sketch.versions import parse_version
from tests.builder import as_data
from tests.harness.freecad import PROJECT, FreeCAD

FACTORS = 0.4, 1.5, 2.5
_SOUND = "under-constrained", "fully-constrained"
_MOST_CONSTRAINTS, _MOST_EDITED = 60, 8
_BATCH = 40
_SCRIPT = Path(__file__).with_name("jumping_script.py")


class Case(NamedTuple):
    file: str
    sketch: Sketch
    quick: Report
    thorough: Report
    seconds: float
    edited: list[int]


def cases(
    sketches: Iterable[tuple[str, Sketch]], version: str, count: int, skip: int = 0
) -> Iterator[Case]:
    """A seeded sample of the sound sketches of lines and circles that could flip at all."""
    for file, saved in _repositories_in_turn(sketches):
        sketch = replace(saved, version=parse_version(version))
        numbered = enumerate(sketch.constraints, 1)
        numbers = [n for n, c in numbered if c.in_force and record(c).is_dimension and c.value]
        elements = sketch.geometry + sketch.external
        if not (numbers and all(isinstance(each, Line | Circle | Point) for each in elements)):
            continue
        if len(sketch.constraints) > _MOST_CONSTRAINTS or len(sketch.geometry) < 2:
            continue
        if not System(sketch).evaluator.is_curved.any():
            continue
        if count and (quick := diagnose(sketch)).status in _SOUND and (skip := skip - 1) < 0:
            start = time.process_time()
            thorough = diagnose(sketch, ranges=True)
            edited = sorted(Random(0).sample(numbers, min(len(numbers), _MOST_EDITED)))
            yield Case(file, sketch, quick, thorough, time.process_time() - start, edited)
            count -= 1


def _repositories_in_turn(sketches: Iterable[tuple[str, Sketch]]) -> list[tuple[str, Sketch]]:
    """So that no one author's habits fill the sample."""
    listed = list(sketches)
    Random(0).shuffle(listed)
    taken = defaultdict(itertools.count)
    return sorted(listed, key=lambda each: next(taken[Path(each[0]).parts[0]]))


def job(sketch: Sketch, dof: int | None, edited: list[int], repair: Repair | None = None) -> dict:
    """What ``jumping_script`` needs for one sketch."""
    return as_data(sketch) | {
        "external": [(type(each).__name__, asdict(each)) for each in sketch.external],
        "references": [n for n, each in enumerate(sketch.constraints, 1) if not each.driving],
        "size": System(sketch).size,
        "dof": dof,
        "edited": edited,
        "repair": repair and asdict(repair) | {"text": "Harden"},
    }


def recorded(version: str, jobs: list[dict], cache: Path) -> list[list[list[str]] | None]:
    """FreeCAD's outcomes. Only what the cache lacks is tried."""
    known = json.loads(cache.read_text()) if cache.exists() else {}
    salt = version + _SCRIPT.read_text()
    keys = [hashlib.sha256((salt + json.dumps(each)).encode()).hexdigest() for each in jobs]
    new = {key: each for key, each in zip(keys, jobs, strict=True) if key not in known}
    cache.parent.mkdir(parents=True, exist_ok=True)
    while batch := list(itertools.islice(new, _BATCH)):
        sketches = [new.pop(key) for key in batch]
        with tempfile.TemporaryDirectory() as folder:
            freecad = FreeCAD(version, Path(folder))
            found = freecad.run(_SCRIPT, timeout=3600, sketches=sketches, factors=FACTORS)
        known |= zip(batch, found, strict=True)
        cache.write_text(json.dumps(known))
    return [known[key] for key in keys]


def is_warned(sketch: Sketch, flips: Iterable[Flip], number: int, factor: float) -> bool:
    dimension = sketch.constraints[number - 1]
    value = record(dimension).shown(dimension.value)
    shares = ((f.beyond - value) / (value * (factor - 1)) for f in flips if f.edited == number)
    return any(0 < share <= 1 for share in shares)


class Edited(NamedTuple):
    case: Case
    number: int
    factor: float
    outcome: str
    hardened: str


def edits(sample: list[Case], version: str, cache: Path) -> Iterator[Edited]:
    jobs = [job(each.sketch, each.quick.dof, each.edited) for each in sample]
    before = recorded(version, jobs, cache)
    jobs = [job(c.sketch, c.quick.dof, c.edited, c.thorough.hardening) for c in sample]
    for case, old, new in zip(sample, before, recorded(version, jobs, cache), strict=True):
        for place, number in enumerate(case.edited if old else ()):
            for index, factor in enumerate(FACTORS):
                hardened = new[place][index] if new else "unsound"
                if old[place][index] != "out of range":
                    yield Edited(case, number, factor, old[place][index], hardened)


def print_results(found: list[Edited]) -> None:
    groups = defaultdict(list)
    for each in found:
        groups[each.case.quick.status].append(each)
    groups["all"] = found
    heads = "sketches", "count:", "edits:", "flips:", "search", "warned of:", "warnings come true:"
    print_table(heads, (row for group in groups.items() for row in _warning_rows(*group)))
    heads = "sketches", "flips:", "cured:", "left:", "refused or unsound:", "other edits spoilt:"
    print_table(heads, (_hardening_row(*group) for group in groups.items()))
    times = sorted({id(each.case): each.case.seconds for each in found}.values())
    print(f"With ranges: median {duration(statistics.median(times))}, most {duration(times[-1])}")


def _warning_rows(name: str, found: list[Edited]) -> Iterator[tuple[object, ...]]:
    flipped = [each.outcome == "flipped" for each in found]
    for search in ("quick", "thorough"):
        hits = [
            has_flipped
            for (case, number, factor, *_), has_flipped in zip(found, flipped, strict=True)
            if is_warned(case.sketch, getattr(case, search).flips, number, factor)
        ]
        shares = _share(sum(hits), sum(flipped)), _share(sum(hits), len(hits))
        yield (
            name,
            len({id(each.case) for each in found}),
            len(found),
            sum(flipped),
            search,
            *shares,
        )


def _hardening_row(name: str, found: list[Edited]) -> tuple[object, ...]:
    after = Counter(each.hardened for each in found if each.outcome == "flipped")
    spoilt = sum(each.outcome == "kept" != each.hardened for each in found)
    failed = after.total() - after["kept"] - after["flipped"]
    return (
        name,
        after.total(),
        _share(after["kept"], after.total()),
        after["flipped"],
        failed,
        spoilt,
    )


def _share(part: int, whole: int) -> str:
    return f"{part} ({part / whole:.0%})" if whole else "-"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--release", choices=("1.0", "1.1"), default="1.0")
    parser.add_argument("--count", type=int, default=200, help="how many sketches to try")
    parser.add_argument("--skip", type=int, default=0, help="how many to pass over first")
    parser.add_argument("--cache", type=Path, default=PROJECT / ".pytest_cache/flips.json")
    options = parser.parse_args()
    sample = list(cases(real_sketches(options.half), options.release, options.count, options.skip))
    print_results(list(edits(sample, options.release, options.cache)))


if __name__ == "__main__":
    main()
