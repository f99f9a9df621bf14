"""The script that fallback.py has freecadcmd run: project each job's element onto its plane.

The result must be that of the FreeCAD before 1.0 that saved the file, whose constraints rely on
the ends and the direction that it gave each curve.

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


def _geometry_of(element: Any) -> Any:
    if element.ShapeType == "Face":
        return element.Surface
    return element.Curve if element.ShapeType == "Edge" else None


def _datum_plane(document: Any, plane: Any) -> Any:
    """For a flat face. FreeCAD 1.1 projects the face's outline, to a line in any direction."""
    datum = document.addObject("App::Plane", "Datum")
    rotation = FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), plane.Axis)
    datum.Placement = FreeCAD.Placement(plane.Position, rotation)
    return datum


def _project_as_in_old_files(sketch: Any) -> None:
    """A new sketch of FreeCAD 1.1 would turn a curve seen edge-on into a line, in any direction."""
    if hasattr(sketch, "_ExternalGeoVersion"):
        # It is 0 in an opened old file. Being read-only, it can only be restored.
        sketch.addProperty("App::PropertyInteger", "Zero")
        sketch.restorePropertyContent("_ExternalGeoVersion", sketch.dumpPropertyContent("Zero"))


def _project(document: Any, folder: Path, job: dict[str, Any]) -> dict[str, Any] | None:
    # One sketch for each link, so that a lost link cannot shift the ids of the others.
    sketch = document.addObject("Sketcher::SketchObject", "Sketch")
    sketch.Placement = _placement(job["plane"])
    _project_as_in_old_files(sketch)
    target, name = _target(document, folder, job), job["element"]
    source = None if "datum" in job else _geometry_of(target.Shape.getElement(name))
    if isinstance(source, Part.Plane):
        target, name = _datum_plane(document, source), ""
    sketch.addExternal(target.Name, name)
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
    return {
        "xml": xml,
        "ends": [(end.x, end.y) for end in ends],
        "is_of_ellipse": isinstance(source, Part.Ellipse),
    }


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
