"""Make wiper.FCStd: a windscreen wiper whose loop cannot close, as one lever is too thick.

Use FreeCAD 1.0, whose assemblies 1.1 opens too. It needs the GUI, so that the parts are shown:

    xvfb-run -a scripts/with-freecad1 freecad examples/make_wiper.py
"""

import cmath
import math
import os
import traceback
from pathlib import Path
from typing import Any

import FreeCAD
import FreeCADGui
import JointObject
import Part
from FreeCAD import Placement, Rotation, Vector
from PySide import QtCore

#: Between the pivots of each member, in millimetres.
FRAME, CRANK, LINK, ROCKER = 150, 35, 145, 55
#: The link rests on both levers, so they should be equally thick.
CRANK_THICKNESS, ROCKER_THICKNESS = 6, 7.5
BOSS_HEIGHT, LINK_THICKNESS, BORE = 16, 4, 4
CRANK_ANGLE = math.radians(-60)


def disc(x: float, radius: float, bottom: float, top: float) -> Any:
    return Part.makeCylinder(radius, top - bottom, Vector(x, 0, bottom))


def bar(length: float, radius: float, thickness: float) -> Any:
    """A flat bar along x with round ends."""
    middle = Part.makeBox(length, 2 * radius, thickness, Vector(0, -radius, 0))
    return middle.fuse([disc(x, radius, 0, thickness) for x in (0, length)])


def bored(shape: Any, *places: float) -> Any:
    return shape.cut([disc(x, BORE, -100, 100) for x in places]).removeSplitter()


def frame() -> Any:
    bosses = [disc(x, 11, 0, BOSS_HEIGHT) for x in (0, FRAME)]
    return bored(bar(FRAME, 22, 4).fuse([*bosses, disc(0, 20, -35, 0)]), 0, FRAME)


def arm() -> Any:
    blade = Part.makeBox(130, 4, 10, Vector(75, -8, -3))
    return bored(bar(150, 4, 4).fuse([disc(0, 9, 0, 4), blade]), 0)


def pose(start: complex, toward: complex, height: float) -> Placement:
    turn = Rotation(Vector(0, 0, 1), math.degrees(cmath.phase(toward - start)))
    return Placement(Vector(start.real, start.imag, height), turn)


def elbow(crank_pin: complex) -> complex:
    """Where the link meets the rocker."""
    apart = abs(crank_pin - FRAME)
    angle = math.acos((apart**2 + ROCKER**2 - LINK**2) / (2 * apart * ROCKER))
    return FRAME + cmath.rect(ROCKER, cmath.phase(crank_pin - FRAME) + angle)


def rim(part: Any, x: float, z: float) -> str:
    """The path to the edge of a bore, which a designer would pick."""
    centre = part.Placement.multVec(Vector(x, 0, z))
    for number, edge in enumerate(part.Shape.Edges, 1):
        is_bore = abs(getattr(edge.Curve, "Radius", 0) - BORE) < 1e-6
        if is_bore and edge.Curve.Center.distanceToPoint(centre) < 1e-6:
            return f"{part.Name}.Edge{number}"
    raise LookupError(f"{part.Name} has no bore at {x}, {z}")


class Mechanism:
    def __init__(self, document: Any, label: str) -> None:
        self.assembly = document.addObject("Assembly::AssemblyObject", "Assembly")
        self.assembly.Label = label
        self.assembly.Type = "Assembly"
        self.joints = self.assembly.newObject("Assembly::JointGroup", "Joints")

    def part(self, name: str, shape: Any, placement: Placement) -> Any:
        part = self.assembly.newObject("Part::Feature", name)
        part.Shape = shape
        part.Placement = placement
        return part

    def ground(self, part: Any) -> None:
        joint = self.joints.newObject("App::FeaturePython", "GroundedJoint")
        JointObject.GroundedJoint(joint, part)
        JointObject.ViewProviderGroundedJoint(joint.ViewObject)

    def join(self, kind: str, label: str, *paths: str) -> None:
        joint = self.joints.newObject("App::FeaturePython", "Joint")
        joint.Label = label
        JointObject.Joint(joint, JointObject.JointTypes.index(kind))
        JointObject.ViewProviderJoint(joint.ViewObject)
        joint.Reference1, joint.Reference2 = ([self.assembly, [path, path]] for path in paths)
        joint.Proxy.updateJCSPlacements(joint)
        joint.Visibility = False


def make(path: Path) -> None:
    document = FreeCAD.newDocument(path.stem)
    document.License, document.LicenseURL = "LGPL-2.1-or-later", ""
    wiper = Mechanism(document, "Wiper")
    pin = cmath.rect(CRANK, CRANK_ANGLE)
    knee = elbow(pin)
    base = wiper.part("Frame", frame(), Placement())
    crank_shape = bored(bar(CRANK, 9, CRANK_THICKNESS), 0, CRANK)
    crank = wiper.part("Crank", crank_shape, pose(0, pin, BOSS_HEIGHT))
    link_shape = bored(bar(LINK, 7, LINK_THICKNESS), 0, LINK)
    link = wiper.part("Link", link_shape, pose(pin, knee, BOSS_HEIGHT + CRANK_THICKNESS))
    rocker_shape = bored(bar(ROCKER, 9, ROCKER_THICKNESS), 0, ROCKER)
    rocker = wiper.part("Rocker", rocker_shape, pose(FRAME, knee, BOSS_HEIGHT))
    # The arm points away from the rocker, clear of the link.
    wiping = wiper.part("Arm", arm(), pose(FRAME, 2 * FRAME - knee, BOSS_HEIGHT + ROCKER_THICKNESS))

    wiper.ground(base)
    wiper.join("Revolute", "Motor shaft", rim(base, 0, BOSS_HEIGHT), rim(crank, 0, 0))
    wiper.join("Revolute", "Crank pin", rim(crank, CRANK, CRANK_THICKNESS), rim(link, 0, 0))
    wiper.join("Revolute", "Spindle", rim(base, FRAME, BOSS_HEIGHT), rim(rocker, 0, 0))
    wiper.join("Revolute", "Rocker pin", rim(rocker, ROCKER, ROCKER_THICKNESS), rim(link, LINK, 0))
    wiper.join("Fixed", "Arm nut", rim(rocker, 0, ROCKER_THICKNESS), rim(wiping, 0, 0))
    document.recompute()

    view = FreeCADGui.ActiveDocument.ActiveView
    view.setAnimationEnabled(False)
    view.viewIsometric()
    view.fitAll()
    path.unlink(missing_ok=True)
    document.saveAs(str(path))


def make_and_quit(path: Path) -> None:
    try:
        make(path)
    except Exception:
        os.write(2, traceback.format_exc().encode())
        os._exit(1)
    os._exit(0)


TARGET = Path(__file__).resolve().with_name("wiper.FCStd")
QtCore.QTimer.singleShot(0, lambda: make_and_quit(TARGET))
