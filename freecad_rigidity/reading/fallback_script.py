"""The script that fallback.py has freecadcmd run: project each job's element onto its plane.

It runs in whichever Python the installed FreeCAD has, so it imports nothing of this package.
"""

from __future__ import annotations

import io
import json
import os
import zipfile
from pathlib import Path
from typing import Any

import FreeCAD
import Part

_EXTERNAL = -3


def _placement(values: list[float]) -> Any:
    return FreeCAD.Placement(FreeCAD.Vector(*values[:3]), FreeCAD.Rotation(*values[3:]))


def _target(document: Any, folder: Path, job: dict[str, Any]) -> Any:
    if "datum" in job:
        datum = document.addObject(job["datum"], "Datum")
        datum.Placement = _placement(job["placement"])
        return datum
    name = "Shape" + Path(job["shape"]).stem
    if document.getObject(name) is None:
        shape = Part.Shape()
        load = shape.importBinary if job["shape"].endswith(".bin") else shape.importBrep
        load(str(folder / job["shape"]))
        document.addObject("Part::Feature", name).Shape = shape
    return document.getObject(name)


def _project(document: Any, folder: Path, job: dict[str, Any]) -> dict[str, Any] | None:
    # One sketch for each link, so that a lost link cannot shift the ids of the others.
    sketch = document.addObject("Sketcher::SketchObject", "Sketch")
    sketch.Placement = _placement(job["plane"])
    sketch.addExternal(_target(document, folder, job).Name, job["element"])
    if hasattr(sketch, "ExternalGeo"):
        holder, count = "ExternalGeo", len(sketch.ExternalGeo) - 2
    else:
        # Before 1.0, only a copy shows external geometry to Python.
        sketch.addCopy([_EXTERNAL], FreeCAD.Vector())
        holder, count = "Geometry", len(sketch.Geometry)
    if count != 1:
        return None
    with zipfile.ZipFile(io.BytesIO(sketch.dumpPropertyContent(holder))) as dump:
        xml = dump.read(dump.namelist()[0]).decode()
    ends = [sketch.getPoint(_EXTERNAL, position) for position in (1, 2)]
    return {"xml": xml, "ends": [(end.x, end.y) for end in ends]}


def _answer_jobs(folder: Path) -> None:
    document = FreeCAD.newDocument()
    answers = []
    for job in json.loads((folder / "jobs.json").read_text(encoding="ascii")):
        try:
            answers.append(_project(document, folder, job))
        except Exception:  # FreeCAD and Open CASCADE raise all kinds, and each means "lost".
            answers.append(None)
    (folder / "answers.json").write_text(json.dumps(answers), encoding="ascii")


# freecadcmd imports a script as a module, so __name__ cannot tell a run from an import.
if "RIGIDITY_JOBS" in os.environ:
    _answer_jobs(Path(os.environ["RIGIDITY_JOBS"]))
