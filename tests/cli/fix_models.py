"""The documents that ``fix`` is tested on. This runs in FreeCAD, where it is an add-on's module."""

import os
import signal
from pathlib import Path

import FreeCAD
import Part
import parts


class Trouble:
    """A scripted feature that does what the variable TROUBLE_<its name> says."""

    def __init__(self, document, name, base=None):
        self.data = "kept"
        item = document.addObject("Part::FeaturePython", name)
        item.addProperty("App::PropertyLink", "Base").Base = base
        item.Proxy = self

    def execute(self, item):
        order, _, signpost = os.environ.get(f"TROUBLE_{item.Name}", "").partition(":")
        if order == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if order == "hang":
            Path(signpost).write_text(str(os.getpid()))
            sum(range(10**12))
        # Only the document in which the repair is made has an undo step open.
        if order == "reopened" and not item.Document.HasPendingTransaction:
            raise RuntimeError("only when reopened")


def faulty(document, name, *constraints):
    """A block that was built before its sketch got these constraints."""
    sketch = parts.padded_rectangle(document, name)
    return lambda: parts.add(sketch, *constraints)


def save(document, path, *spoilers):
    document.recompute()
    for spoil in spoilers:
        spoil()
    document.recompute()
    document.saveAs(str(path))


def build(folder):
    document = FreeCAD.newDocument()
    spoilers = [faulty(document, name, ("Horizontal", 0)) for name in ("Plain", "Scripted")]
    Trouble(document, "Late", document.ScriptedSketch)
    Trouble(document, "Always")
    save(document, Path(folder, "twice.FCStd"), *spoilers)

    document = FreeCAD.newDocument()
    spoilers = [faulty(document, name, ("Horizontal", 0)) for name in ("Plain", "Stale")]
    # The sketch is drawn wider than its block was built, so the first repair widens the block.
    spoilers.append(lambda: document.WideSketch.setDatum(parts.WIDTH - 1, 70.0))
    spoilers.append(faulty(document, "Wide", ("Distance", 2, 60.0)))
    # The longer pad waits for its sketch to work again.
    spoilers.append(lambda: setattr(document.StalePad, "Length", 20))
    save(document, Path(folder, "mixed.FCStd"), *spoilers)


def triangle(document, name):
    """A sketch with sides of 30, 40 and 50. Returns what makes the last 90, out of reach."""
    sketch = document.addObject("Sketcher::SketchObject", name)
    corners = [FreeCAD.Vector(*at) for at in ((0, 0), (30, 0), (30, 40))]
    sketch.addGeometry([Part.LineSegment(corners[i], corners[(i + 1) % 3]) for i in range(3)])
    parts.add(sketch, *(("Coincident", side, 2, (side + 1) % 3, 1) for side in range(3)))
    parts.add(sketch, ("Coincident", 0, 1, -1, 1), ("Horizontal", 0))
    parts.add(sketch, *(("Distance", side, 30.0 + 10 * side) for side in range(3)))
    sheet = document.addObject("Spreadsheet::Sheet", f"{name}Sheet")
    sheet.set("A1", "50")
    sheet.setAlias("A1", "size")
    document.recompute()
    sketch.setExpression("Constraints[7]", f"{sheet.Name}.size")
    return lambda: sheet.set("A1", "90")


def build_shared_cells(folder):
    """Triangles whose repair sets a cell. Each cell but that of Alone drives something else."""
    document = FreeCAD.newDocument()
    add = document.addObject
    box = add("Part::Box", "Box")
    group, link, array = (
        add("App::Part", "Group"),
        add("App::Link", "Link"),
        add("App::Link", "Row"),
    )
    group.addObject(hidden := add("Part::Box", "Hidden"))
    hidden.Visibility = False
    link.LinkedObject = array.LinkedObject = box
    array.ElementCount = 2
    parts.padded_rectangle(document, "Body")
    outline = add("Sketcher::SketchObject", "Outline")
    outline.addGeometry(Part.Circle(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), 25))
    parts.add(outline, ("Diameter", 0, 50.0))
    driven = {
        "OfGroup": (group, "Placement.Base.x"),
        "OfLink": (link, "Placement.Rotation.Angle"),
        "OfRow": (array.ElementList[1], "Placement.Base.y"),
        "OfBody": (document.Body, "Placement.Base.z"),
        "OfOutline": (outline, "Constraints[0]"),
    }
    spoilers = [triangle(document, name) for name in (*driven, "Alone")]
    for name, (item, path) in driven.items():
        item.setExpression(path, f"{name}Sheet.size")
    save(document, Path(folder, "cells.FCStd"), *spoilers)


def build_outlines(folder):
    """Two outlines that will widen once they solve. Wide lies in a body, whose solid ignores it."""
    document = FreeCAD.newDocument()
    drawn = parts.padded_rectangle(document, "Body").Geometry
    for name, width in (("Hairline", 60.01), ("Wide", 61.0)):
        sketch = document.addObject("Sketcher::SketchObject", name)
        sketch.addGeometry(drawn)
        wider = [("Distance", 0, width) if 60.0 in each else each for each in parts.RECTANGLE]
        parts.add(sketch, *wider, ("Horizontal", 0))
    document.Body.addObject(document.Wide)
    save(document, Path(folder, "outlines.FCStd"))


def build_coloured(folder):
    """In the GUI: a block with colours of all kinds, and a link to another file."""
    import FreeCADGui

    other = FreeCAD.newDocument()
    other.addObject("Part::Box", "Box")
    save(other, Path(folder, "other.FCStd"))
    document = FreeCAD.newDocument()
    document.saveAs(str(Path(folder, "part.FCStd")))
    spoil = faulty(document, "Body", ("Horizontal", 0))
    document.addObject("App::Link", "Link").LinkedObject = other.Box
    painted, glass = (document.addObject("Part::Box", name) for name in ("Painted", "Glass"))
    document.recompute()
    painted.ViewObject.DiffuseColor = [(face / 5, 0.0, 1.0) for face in range(6)]
    glass.ViewObject.ShapeColor, glass.ViewObject.Transparency = (1.0, 0.0, 0.0), 70
    glass.ViewObject.LineColor, glass.ViewObject.DisplayMode = (0.0, 1.0, 0.0), "Wireframe"
    document.Body.ViewObject.Visibility = False
    FreeCADGui.getDocument(document.Name).ActiveView.setCameraType("Perspective")
    save(document, document.FileName, spoil)


def appearance(path):
    """In the GUI: every view setting of a file, and where its link leads."""
    import FreeCADGui

    document = FreeCAD.openDocument(path)
    found = {
        f"{item.Name}.{name}": _plain(getattr(item.ViewObject, name))
        for item in document.Objects
        for name in item.ViewObject.PropertiesList
        # Python cannot read this one.
        if name != "VisualLayerList"
    }
    found["camera"] = FreeCADGui.getDocument(document.Name).ActiveView.getCameraType()
    found["link"] = document.Link.LinkedObject.Document.FileName
    FreeCAD.closeDocument(document.Name)
    return found


def _plain(value):
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    if isinstance(value, FreeCAD.Material):
        names = "AmbientColor", "DiffuseColor", "SpecularColor", "EmissiveColor", "Transparency"
        return [_plain(getattr(value, name)) for name in names]
    return round(value, 4) if isinstance(value, float) else str(value)
