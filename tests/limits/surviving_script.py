"""Runs inside FreeCAD: repair or harden a sketch, and make the edit that used to break it."""

import math

import FreeCAD
import Part

from benchmarks.jumping_script import drawn
from freecad_rigidity import apply_repair, diagnose, read


def outcomes(data, edit, cure):
    """What the edit gives without the cure, and with it."""
    found = []
    for is_cured in (False, True):
        sketch = drawn(FreeCAD.newDocument(), data)
        sketch.Document.recompute()
        if is_cured:
            apply_repair(
                sketch, getattr(diagnose(read(sketch)[0], ranges=True), cure), recompute=True
            )
        found.append(edit(sketch) if is_cured or cure == "hardening" else None)
    return found


def widened(sketch):
    sketch.setDatum(22, 220.0)
    return sketch.getPoint(4, 2).x


def narrowed(sketch):
    sketch.Document.Source.Placement.Base = FreeCAD.Vector(-8, 0)
    sketch.Document.recompute()
    return sketch.getPoint(0, 3).x


def lengthened(sketch):
    sketch.setDatum(1, 40.0)
    return sketch.getPoint(1, 2).x


def swept(sketch):
    """The widest gap in the wire."""
    gaps = []
    for sweep in (80, 91, 130, 199, 250):
        circle = Part.Circle(FreeCAD.Vector(), FreeCAD.Vector(0, 0, 1), 12)
        sketch.Document.Source.Shape = Part.ArcOfCircle(circle, 0, math.radians(sweep)).toShape()
        sketch.Document.recompute()
        end = FreeCAD.Vector(math.cos(math.radians(sweep)), math.sin(math.radians(sweep))) * 12
        gaps += [(sketch.getPoint(geo, 2) - end).Length for geo in (0, 2)]
    return max(gaps)


def shortened(sketch):
    """How far the cap is from the end of its arc, once that has passed the Y axis."""
    (index,) = (
        i
        for i, each in enumerate(sketch.Constraints)
        if each.Type == "DistanceX" and each.Value < 0
    )
    for x in (-3.0, 3.0, 9.0):
        sketch.setDatum(index, x)
    return (sketch.getPoint(4, 3) - sketch.getPoint(0, 2)).Length


def main(cabinet, hole, stairs, sector, offset):
    return {
        "cabinet": outcomes(cabinet, widened, "hardening"),
        "hole": outcomes(hole, narrowed, "hardening"),
        "stairs": outcomes(stairs, lengthened, "hardening"),
        "sector": outcomes(sector, swept, "repair")[1],
        "offset": outcomes(offset, shortened, "repair")[1],
    }
