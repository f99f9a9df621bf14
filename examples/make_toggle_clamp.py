"""Make toggle_clamp.FCStd: a hold-down clamp whose four sketches each show one kind of finding.

It needs the GUI, so that the file opens with its sketches shown:

    xvfb-run -a scripts/with-freecad1 freecad examples/make_toggle_clamp.py
"""

import math
import os
import re
import traceback
import zipfile
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
import Part
import Sketcher
from FreeCAD import Vector
from PySide import QtCore

START, END, CENTRE = 1, 2, 3
H_AXIS = -1
ORIGIN = (H_AXIS, START)

Vec = tuple[float, float]


class Drawing:
    """A sketch, with short ways to draw in it."""

    def __init__(self, document: Any, name: str, label: str, at: Vec) -> None:
        self.sketch = document.addObject("Sketcher::SketchObject", name)
        self.sketch.Label = label
        self.sketch.Placement.Base = Vector(*at)

    def line(self, start: Vec, end: Vec, construction: bool = False) -> int:
        return self.sketch.addGeometry(Part.LineSegment(Vector(*start), Vector(*end)), construction)

    def circle(self, centre: Vec, radius: float) -> int:
        return self.sketch.addGeometry(Part.Circle(Vector(*centre), Vector(0, 0, 1), radius))

    def arc(self, centre: Vec, radius: float, start: float, end: float) -> int:
        circle = Part.Circle(Vector(*centre), Vector(0, 0, 1), radius)
        return self.sketch.addGeometry(Part.ArcOfCircle(circle, *map(math.radians, (start, end))))

    def chain(self, *points: Vec) -> list[int]:
        lines = [self.line(points[i], points[i + 1]) for i in range(len(points) - 1)]
        for line in lines[1:]:
            self.constrain("Coincident", line - 1, END, line, START)
        return lines

    def slot(self, left: Vec, length: float, radius: float) -> tuple[int, int, int, int]:
        """Left arc, lower line, right arc and upper line, joined smoothly."""
        x, y = left
        parts = (
            self.arc(left, radius, 90, 270),
            self.line((x, y - radius), (x + length, y - radius)),
            self.arc((x + length, y), radius, -90, 90),
            self.line((x + length, y + radius), (x, y + radius)),
        )
        for index, part in enumerate(parts):
            self.constrain("Tangent", parts[index - 1], END, part, START)
        return parts

    def constrain(self, *arguments: Any) -> int:
        return self.sketch.addConstraint(Sketcher.Constraint(*arguments))

    def dimension(self, name: str, offset: float, *arguments: Any, position: float = 0.0) -> None:
        index = self.constrain(*arguments)
        self.sketch.renameConstraint(index, name)
        self.sketch.setLabelDistance(index, offset)
        self.sketch.setLabelPosition(index, position)

    def keep_shape(self) -> None:
        """Build the shape now: FreeCAD refuses to once it finds the sketch redundant."""
        self.sketch.Document.recompute()


def base_plate(d: Drawing) -> None:
    """Two unrelated redundancies, and a slot that can still slide along the plate."""
    bottom, right, top, left = d.chain((0, 0), (90, 0), (90, 50), (0, 50), (0, 0))
    d.constrain("Coincident", left, END, bottom, START)
    d.constrain("Coincident", bottom, START, *ORIGIN)
    for side in (bottom, top):
        d.constrain("Horizontal", side)
    for side in (right, left):
        d.constrain("Vertical", side)
    d.dimension("Length", -18, "DistanceX", bottom, START, bottom, END, 90.0)
    d.dimension("Width", -10, "DistanceY", right, START, right, END, 50.0)

    first, second = d.circle((14, 12), 3.3), d.circle((76, 12), 3.3)
    d.dimension("BoltHole", 12, "Diameter", first, 6.6, position=0.4)
    d.constrain("Equal", first, second)
    d.constrain("Horizontal", first, CENTRE, second, CENTRE)
    d.dimension("BoltRow", 22, "DistanceY", *ORIGIN, first, CENTRE, 12.0)
    d.dimension("LeftMargin", -21, "DistanceX", *ORIGIN, first, CENTRE, 14.0)
    d.dimension("BoltPitch", -21, "DistanceX", first, CENTRE, second, CENTRE, 62.0)

    near, lower, far, upper = d.slot((28, 34), 34, 5)
    d.dimension("SlotRadius", 6, "Radius", near, 5.0, position=2.3)
    d.dimension("SlotLength", 10, "DistanceX", near, CENTRE, far, CENTRE, 34.0)
    d.dimension("SlotRow", 45, "DistanceY", *ORIGIN, near, CENTRE, 34.0)
    d.constrain("Horizontal", lower)
    d.constrain("Equal", near, far)

    d.keep_shape()
    # The length, the pitch and the other margin already fix this one.
    d.dimension("RightMargin", -9, "DistanceX", second, CENTRE, bottom, END, 14.0)
    # Equal ends already make the slot's sides parallel.
    d.constrain("Parallel", lower, upper)


def linkage(d: Drawing) -> None:
    """The mechanism, a few degrees before its handle and link line up and it locks."""
    pivot, pin = (46.0, 0.0), (46 - 30 * math.cos(math.pi / 3), 30 * math.sin(math.pi / 3))
    handle_length, link_length, reach = 22.0, 18.5, math.hypot(*pin)
    lift = math.acos((handle_length**2 + reach**2 - link_length**2) / (2 * handle_length * reach))
    direction = math.atan2(pin[1], pin[0]) + lift
    knee = (handle_length * math.cos(direction), handle_length * math.sin(direction))

    handle, link, arm = d.chain((0, 0), knee, pin, pivot)
    base = d.line(pivot, (0, 0), construction=True)
    d.constrain("Coincident", arm, END, base, START)
    d.constrain("Coincident", base, END, handle, START)
    d.constrain("Coincident", handle, START, *ORIGIN)
    d.constrain("Horizontal", base)
    d.dimension("PivotSpacing", 7, "Distance", base, pivot[0])
    d.dimension("Handle", 6, "Distance", handle, handle_length)
    d.dimension("Link", 6, "Distance", link, link_length)
    d.dimension("Arm", 6, "Distance", arm, 30.0)
    d.dimension("ArmAngle", 6, "Angle", arm, END, base, START, math.pi / 3)


def clamp_arm(d: Drawing) -> None:
    """A tangency between whole edges that also share an end, where end to end was meant."""
    boss = d.arc((0, 0), 9, 90, 270)
    bottom, tip, slope, top = d.chain((0, -9), (70, -9), (70, 0), (40, 9), (0, 9))
    d.constrain("Coincident", boss, CENTRE, *ORIGIN)
    d.constrain("Tangent", boss, END, bottom, START)
    d.constrain("Coincident", top, END, boss, START)
    d.constrain("Horizontal", bottom)
    d.constrain("Horizontal", top)
    d.constrain("Vertical", tip)
    d.constrain("PointOnObject", slope, START, H_AXIS)
    d.dimension("Boss", 6, "Radius", boss, 9.0, position=2.4)
    d.dimension("Reach", -16, "DistanceX", *ORIGIN, tip, END, 70.0)
    d.dimension("Shoulder", 7, "DistanceX", *ORIGIN, top, START, 40.0)
    hole = d.circle((0, 0), 3)
    d.constrain("Coincident", hole, CENTRE, *ORIGIN)
    d.dimension("Pin", 16, "Diameter", hole, 6.0, position=0.25)
    d.keep_shape()
    d.constrain("Tangent", top, boss)


def link(d: Drawing) -> None:
    """Fully constrained, with nothing to mend. Its length follows the linkage."""
    near, _, far, upper = d.slot((0, 0), 18.5, 6)
    d.constrain("Coincident", near, CENTRE, *ORIGIN)
    d.constrain("Horizontal", upper)
    d.constrain("Equal", near, far)
    d.dimension("End", 4, "Radius", near, 6.0, position=2.4)
    d.dimension("Centres", 11, "DistanceX", near, CENTRE, far, CENTRE, 18.5)
    d.sketch.setExpression("Constraints.Centres", "Linkage.Constraints.Link")
    first, second = d.circle((0, 0), 3), d.circle((18.5, 0), 3)
    d.constrain("Coincident", first, CENTRE, near, CENTRE)
    d.constrain("Coincident", second, CENTRE, far, CENTRE)
    d.constrain("Equal", first, second)
    d.dimension("Pin", 6, "Diameter", second, 6.0, position=-0.8)


def make(path: Path) -> None:
    document = FreeCAD.newDocument(path.stem)
    document.License, document.LicenseURL = "LGPL-2.1-or-later", ""
    base_plate(Drawing(document, "BasePlate", "Base plate", (0, 0)))
    linkage(Drawing(document, "Linkage", "Toggle linkage", (125, 10)))
    clamp_arm(Drawing(document, "ClampArm", "Clamp arm", (10, -45)))
    link(Drawing(document, "Link", "Side link", (138, -45)))
    document.recompute()
    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewTop()
    view.fitAll()
    path.unlink(missing_ok=True)
    document.saveAs(str(path))
    drop_view_extensions(path)


def drop_view_extensions(path: Path) -> None:
    """FreeCAD 0.20 reports an error for each of these empty entries, and 1.0 does without them."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    entries = rb'(?s) Extensions="True"|\s*<Extensions .*?</Extensions>'
    members["GuiDocument.xml"] = re.sub(entries, b"", members["GuiDocument.xml"])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def make_and_quit(path: Path) -> None:
    try:
        make(path)
    except Exception:
        os.write(2, traceback.format_exc().encode())
        os._exit(1)
    os._exit(0)


TARGET = Path(__file__).resolve().with_name("toggle_clamp.FCStd")
QtCore.QTimer.singleShot(0, lambda: make_and_quit(TARGET))
