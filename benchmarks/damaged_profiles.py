"""Damage padded real sketches in FreeCAD, and count what is found and mended. Prints Markdown."""

import argparse
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.measuring import print_table
from benchmarks.mending import HALVES, half_of
from freecad_rigidity import read
from freecad_rigidity.core.sketch.model import Sketch
from tests.harness.freecad import PROJECT, FreeCAD

_SCRIPT = PROJECT / "tests/profile/damaged_script.py"
#: Opening larger files takes longer than all the rest.
_MOST_BYTES = 500_000
_MOST_SKETCHES_PER_FILE = 3
_MOST_ELEMENTS = 150
Trial = dict[str, Any]


def sample(sketches: Iterable[tuple[Path, Sketch]], files: int, seed: int) -> dict[str, list[Any]]:
    """For some files, the names of some padded sketches, each with its Pad's."""
    padded = defaultdict(list)
    for path, sketch in sketches:
        pads = [use.name for use in sketch.uses if use.kind == "pad" and use.needs_closed]
        is_small = len(sketch.geometry) <= _MOST_ELEMENTS and path.stat().st_size < _MOST_BYTES
        if pads and is_small:
            padded[str(path)].append((sketch.name, pads[0]))
    rng = Random(seed)
    paths = rng.sample(sorted(padded), min(files, len(padded)))
    return {
        path: rng.sample(padded[path], len(padded[path]))[:_MOST_SKETCHES_PER_FILE]
        for path in paths
    }


def run_trials(freecad: FreeCAD, files: dict[str, list[Any]], seed: int) -> list[Trial]:
    return freecad.run(_SCRIPT, files=files, seed=seed, timeout=180 + 20 * len(files))


def _row(name: str, trials: Sequence[Trial]) -> list[str]:
    shares = (sum(each[key] for each in trials) / len(trials) for key in ("found", "pads", "same"))
    return [name, str(len(trials)), *(f"{share:.1%}" for share in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", choices=("1.0", "1.1"), default="1.0")
    parser.add_argument("--files", type=int, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--half", choices=HALVES, help="only the files of half the authors")
    parser.add_argument("--misses", type=Path, help="write each miss here, with its pickled sketch")
    options = parser.parse_args()

    corpus = PROJECT.parent / "shared/corpus"
    paths = [
        path
        for path in sorted(corpus.glob("*/*.FCStd"))
        if options.half in (None, half_of(str(path.relative_to(corpus))))
    ]
    sketches = ((path, sketch) for path in paths for sketch in read(path, use_freecad=False))
    files = sample(sketches, options.files, options.seed)
    with tempfile.TemporaryDirectory() as folder:
        trials = run_trials(FreeCAD(options.release, Path(folder)), files, options.seed)

    by_kind = defaultdict(list)
    for trial in trials:
        by_kind[trial["kind"]].append(trial)
    rows = [_row(name, each) for name, each in (*by_kind.items(), ("all", trials))]
    sound = {(each["file"], each["name"]) for each in trials}
    print(f"{len(sound)} of {sum(map(len, files.values()))} sampled sketches were sound.\n")
    print_table(["Damage", "Trials:", "Found:", "Pads again:", "With its old area:"], rows)
    if options.misses:
        options.misses.write_text(json.dumps([t for t in trials if "sketch" in t], indent=1))


if __name__ == "__main__":
    main()
