"""Time the ranges of the corpus's parameters, or try their limits in FreeCAD."""

import argparse
import statistics
import tempfile
import time
import zipfile
from collections import Counter
from pathlib import Path

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis import parameter_ranges
from tests.harness.freecad import PROJECT, VERSIONS, FreeCAD, FreeCADFailure

_SCRIPT = PROJECT / "tests/parameters/limits_script.py"


def _documents(most_bytes: float) -> list[Path]:
    """Those in which an expression sets a dimension."""
    found = []
    for path in sorted((PROJECT.parent / "shared/corpus").glob("*/*.[Ff][Cc][Ss]td")):
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo("Document.xml").file_size <= most_bytes:
                xml = archive.read("Document.xml")
                found += [path] * (b'path="Constraints' in xml or b'path=".Constraints' in xml)
    return found


def _print_times(paths: list[Path]) -> None:
    seconds = []
    for path in paths:
        sketches = read(path)
        started = time.process_time()
        count = len(parameter_ranges(sketches).parameters)
        seconds.append(time.process_time() - started)
        print(f"{seconds[-1]:6.2f} s {count:3} parameters  {path.parent.name}/{path.name}")
    print(f"Median {statistics.median(seconds):.2f} s, longest {max(seconds):.1f} s")


def _print_trials(paths: list[Path], version: str, most: int) -> None:
    tally: Counter[tuple[str, bool]] = Counter()
    with tempfile.TemporaryDirectory() as folder:
        freecad = FreeCAD(version, Path(folder))
        for path in paths:
            try:
                (rows,) = freecad.run(_SCRIPT, paths=[path], most=most, timeout=60).values()
            except FreeCADFailure as failure:
                print(path.name, "was not tried:", str(failure)[:400])
                continue
            for name, limit, condition, verdict, _ in rows:
                tally[condition, verdict == "confirmed"] += verdict != "fails as it is"
                if verdict != "confirmed":
                    print(path.name, name, limit, condition, verdict)
    for condition in sorted({condition for condition, _ in tally}):
        confirmed = tally[condition, True]
        print(f"{condition}: {confirmed} of {confirmed + tally[condition, False]} confirmed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--freecad", choices=VERSIONS[1:], help="try the limits in this version")
    parser.add_argument("--limits", type=int, default=1000, help="the most to try in a document")
    parser.add_argument("--kilobytes", type=float, default=1e6, help="the largest XML to take")
    options = parser.parse_args()
    paths = _documents(1000 * options.kilobytes)
    if options.freecad:
        _print_trials(paths, options.freecad, options.limits)
    else:
        _print_times(paths)


if __name__ == "__main__":
    main()
