"""Run ``fix`` on every faulty real document, and check the files that it writes. Prints Markdown.

The check shares no code with the command's own judgement: it compares volumes, and runs ``check``.
"""

import argparse
import json
import math
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measuring import duration, print_table
from tests.harness.freecad import PROJECT, FreeCAD

_CORPUS = (PROJECT.parent / "shared" / "corpus").resolve()
#: Open CASCADE integrates a volume to about this share.
_SAME_VOLUME = 1e-5
_HEADS = (
    *("FreeCAD", "faulty documents:", "refused as newer:", "errors:", "faulty sketches:", "left:"),
    *("solids compared:", "changed:", "median:", "slowest:"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take each N-th document")
    parser.add_argument("--release", action="append", choices=("1.0", "1.1"), help="default: both")
    parser.add_argument("--cache", type=Path, metavar="FOLDER", help="keep results here, to resume")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.cache or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if not (listing := folder / "faulty.json").exists():
            listing.write_text(json.dumps(_faulty_sketches(_CORPUS)))
        faulty = dict(list(json.loads(listing.read_text()).items())[:: options.every])
        rows = [_row(each, faulty, folder / each) for each in options.release or ("1.1", "1.0")]
    print_table(_HEADS, rows)


def _command(*arguments: object, path: Path | None = None) -> Any:
    """The JSON of a command, which looks for freecadcmd in ``path`` first."""
    environment = os.environ | ({"PATH": f"{path}{os.pathsep}{os.environ['PATH']}"} if path else {})
    command = [sys.executable, "-m", "freecad_rigidity", *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, env=environment, capture_output=True).stdout)


def _faulty_sketches(path: Path) -> dict[str, list[str]]:
    """By file, the sketches with a redundancy, a conflict, an alarm, or an item left out."""
    found = {}
    for document in _command("check", path, "--jobs", 1)["documents"]:
        if document["error"]:
            raise RuntimeError(document["error"])
        if names := [sketch["name"] for sketch in document["sketches"] if _is_faulty(sketch)]:
            found[document["path"]] = names
    return found


def _is_faulty(sketch: dict[str, Any]) -> bool:
    return (
        any(each["kind"] != "singular" for each in sketch["dependencies"])
        or any(each["alarm"] for each in sketch["profile"])
        or any(each["left_out"] for each in sketch["flaws"])
    )


def _row(release: str, faulty: dict[str, list[str]], folder: Path) -> list[object]:
    results = list(_results(release, faulty, folder))
    errors = [each["fix"]["error"] for each in results if each["fix"]["error"]]
    newer = [each for each in results if "was saved by FreeCAD" in (each["fix"]["error"] or "")]
    # After any other error, all of a document's faulty sketches count as left.
    tried = [each for each in results if each not in newer]
    before, left, changed = (
        sum(len(each[key]) for each in tried) for key in ("faulty", "left", "changed")
    )
    seconds = [each["seconds"] for each in tried]
    return [
        *(release, len(results), len(newer), len(errors) - len(newer)),
        *(before, f"{left} ({left / before:.0%})", sum(each["solids"] for each in tried), changed),
        *map(duration, (statistics.median(seconds), max(seconds))),
    ]


def _results(release: str, faulty: dict[str, list[str]], folder: Path) -> Iterator[Any]:
    folder.mkdir(exist_ok=True)
    freecad = FreeCAD(release, folder)
    launcher = folder / "freecadcmd"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join(freecad.wrapper())} freecadcmd "$@"\n')
    launcher.chmod(0o755)
    for path, names in faulty.items():
        output = folder / Path(path).relative_to(_CORPUS)
        if not (kept := output.with_name(f"{output.name}.json")).exists():
            output.parent.mkdir(parents=True, exist_ok=True)
            output.unlink(missing_ok=True)
            kept.write_text(json.dumps(_result(freecad, folder, path, names, output)))
        yield json.loads(kept.read_text())


def _result(freecad: FreeCAD, folder: Path, path: str, names: list[str], output: Path) -> Any:
    start = time.monotonic()
    fixed = _command("fix", path, "--output", output, path=folder)
    result = {"fix": fixed, "seconds": time.monotonic() - start, "faulty": names, "left": names}
    if fixed["error"] or output.read_bytes() == Path(path).read_bytes():
        return result | {"solids": 0, "changed": []}
    old, new = freecad.run(_volumes, timeout=900, mods={}, paths=[path, output])
    changed = {
        name
        for before, after in zip(old, new, strict=True)
        for name, volume in before.items()
        if not math.isclose(volume, after.get(name, math.nan), rel_tol=_SAME_VOLUME)
    }
    left = _faulty_sketches(output).get(str(output), [])
    return result | {"left": left, "solids": len(old[1]), "changed": sorted(changed)}


def _volumes(paths):
    """For each file, the volume of each solid as it is stored, and after a whole recompute."""
    import FreeCAD

    def measure(document):
        shapes = {o.Name: o.Shape for o in document.Objects if o.isDerivedFrom("Part::Feature")}
        return {name: each.Volume for name, each in shapes.items() if each.Solids}

    found = []
    for path in paths:
        document = FreeCAD.openDocument(path)
        stored = measure(document)
        document.RecomputesFrozen = False
        for item in document.Objects:
            item.touch()
        document.recompute()
        found.append([stored, measure(document)])
        while FreeCAD.listDocuments():
            FreeCAD.closeDocument(next(iter(FreeCAD.listDocuments())))
    return found


if __name__ == "__main__":
    main()
