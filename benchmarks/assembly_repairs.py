"""Count the repairs of real and made assemblies that hold in FreeCAD. Prints Markdown."""

import json
import tempfile
from pathlib import Path

from benchmarks.measuring import print_table
from tests.harness.freecad import PROJECT, FreeCAD

_FOLDER = PROJECT.parent / "shared" / "assemblies"
_SCRIPT = Path(__file__).with_name("assembly_repairs_script.py")
_COUNTS = ("offered", "refused", "applied", "hold", "undone exactly")


def main() -> None:
    listed = json.loads((_FOLDER / "expected.json").read_text(encoding="utf-8"))
    paths = sorted({_FOLDER / each["file"] for each in listed})
    rows = []
    for release in ("1.0", "1.1"):
        with tempfile.TemporaryDirectory() as folder:
            counts = FreeCAD(release, Path(folder)).run(_SCRIPT, timeout=900, paths=paths)
        rows.append([release, *(str(counts.get(each, 0)) for each in _COUNTS)])
    print_table(["FreeCAD", *(f"{each}:" for each in _COUNTS)], rows)


if __name__ == "__main__":
    main()
