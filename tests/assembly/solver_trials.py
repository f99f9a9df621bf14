"""Runs in FreeCAD 1.0 or later: push the parts of each kind of joint, solve, and see what stays."""

import itertools
import math

import FreeCAD
import Part
from FreeCAD import Vector

from freecad_rigidity import read_assemblies
from freecad_rigidity.core.assembly.model import Transform
from tests.assembly.making import Maker, at
from tests.reading.in_freecad import packed

AXES = (1, 0, 0), (0, 1, 0), (0, 0, 1)
FIRST = at(3, 1, 2, axis=(1, 2, 3), degrees=20)
SECOND = at(-2, 4, 1, axis=(3, 1, 1), degrees=35)
#: From the first frame to the second, before solving: near a solution, as FreeCAD fails from afar.
ASTRAY = at(6, 4, 8, axis=(2, 1, 0.5), degrees=8)
CROSSWISE = at(6, 8, 7, axis=(1, 0.1, 0), degrees=82)


class Unsolved(Exception):
    pass


def pose(part):
    return Transform(tuple(part.Placement.Base), part.Placement.Rotation.Q)


def pushes(size):
    """Shifts of so many millimetres, and turns of so many radians."""
    yield from (at(*(size * x for x in axis)) for axis in AXES)
    yield from (at(axis=axis, degrees=math.degrees(size)) for axis in AXES)


def sampler():
    """A shape with every kind of element, and the path to each."""
    spline = Part.BSplineCurve()
    spline.interpolate([Vector(0, 0, 0), Vector(3, 1, 0), Vector(5, 4, 1)])
    edges = {
        "line": Part.makeLine((0, 0, 0), (1, 0, 0)),
        "circle": Part.makeCircle(1.5),
        "curve": Part.Ellipse().toShape(),
    }
    faces = {
        "plane": Part.makePlane(1, 1),
        "cylinder": Part.makeCylinder(2, 1).Faces[0],
        "cone": Part.makeCone(1, 2, 3).Faces[0],
        "sphere": Part.makeSphere(2.5).Faces[0],
        "torus": Part.makeTorus(3, 1).Faces[0],
        "surface": spline.toShape().extrude(Vector(0, 0, 1)),
    }
    paths = {kind: f"Edge{number}" for number, kind in enumerate(edges, 1)}
    paths |= {kind: f"Face{number}" for number, kind in enumerate(faces, 1)}
    shape = Part.makeCompound([*edges.values(), *faces.values()])
    return shape, paths | {"point": "Vertex1", "other": ""}


class Pair:
    """A grounded part and a loose one, for one joint at a time."""

    def __init__(self):
        self.maker = Maker()
        shape, self.paths = sampler()
        self.ground = self.maker.add("Part::Feature", "Ground", Shape=shape)
        self.maker.ground(self.ground)
        self.loose = self.maker.add("Part::Feature", "Loose", Shape=shape)

    def trial(self, kind, first="plane", second="plane", **values):
        ends = (f"Ground.{self.paths[first]}", FIRST), (f"Loose.{self.paths[second]}", SECOND)
        joint = self.maker.joint(kind, *ends, **values)
        self.loose.Placement = FIRST * at(6, 4, 1, axis=(1, 1, 0), degrees=50) * SECOND.inverse()
        # Read first, as the solver may swap the joint's ends.
        (assembly,) = read_assemblies(self.maker.assembly)
        lies_flat = {first, second} in ({"plane", "line"}, {"plane", "cylinder"})
        astray = CROSSWISE if lies_flat or kind == "Perpendicular" else ASTRAY
        try:
            poses = self._poses(astray)
        except Unsolved:
            # With the ends swapped, the solution lies on the other side.
            poses = self._poses(astray.inverse())
        self.maker.document.removeObject(joint.Name)
        return poses | {"assembly": assembly}

    def _poses(self, astray):
        # Twice, as the first solve can report success short of a solution.
        self._solved(FIRST * astray * SECOND.inverse())
        poses = {"rest": self._solved(self.loose.Placement)}
        rest = self.loose.Placement
        poses["nudged"] = [self._solved(rest * push) for push in pushes(1e-3)]
        poses["pushed"] = [self._solved(rest * push) for push in pushes(0.1)]
        return poses

    def _solved(self, placement):
        # A solve that stops short can leave even the grounded part moved.
        self.ground.Placement = at()
        self.loose.Placement = placement
        if self.maker.assembly.solve() != 0:
            raise Unsolved(self.maker.joints.Group[-1].Reference2)
        return pose(self.loose)


def coupling(kind, follower, swapped, **values):
    """A wheel drives a second part. An Angle joint that is not met yet turns it by 10°.

    A push would show nothing, as FreeCAD takes each coupling's constant from the starting pose.
    """
    maker = Maker()
    maker.ground(maker.box("Ground"))
    maker.box("Wheel")
    place = {"Screw": at(), "RackPinion": at(0, -8, 0, (0, 1, 0), 90)}.get(kind, at(20, 0, 0))
    driven = maker.box("Driven", placement=place)
    maker.joint("Revolute", ("Ground.Face1", at()), ("Wheel.Face1", at()))
    maker.joint(follower, ("Ground.Face1", place), ("Driven.Face1", at()))
    ends = [("Wheel.Face1", at()), ("Driven.Face1", at())]
    maker.joint(kind, *(reversed(ends) if swapped else ends), **values)
    (free,) = read_assemblies(maker.assembly)
    along_x, along_y = at(axis=(0, 1, 0), degrees=90), at(axis=(1, 0, 0), degrees=-90)
    maker.joint("Angle", ("Ground.Face1", along_y), ("Wheel.Face1", along_x), Angle=80)
    (turning,) = read_assemblies(maker.assembly)
    assert maker.assembly.solve() == 0
    found = {"free": free, "turning": turning, "start": turning.part_named["Driven"].placement}
    found["end"] = pose(driven)
    FreeCAD.closeDocument(maker.document.Name)
    return found


def main():
    pair = Pair()
    plain = ("Fixed", "Revolute", "Cylindrical", "Slider", "Ball", "Parallel", "Perpendicular")
    joints = {kind: pair.trial(kind) for kind in plain}
    for angle in (0, 15, -15):
        joints[f"Angle {angle}"] = pair.trial("Angle", Angle=angle)
    forms = {
        kinds: pair.trial("Distance", *kinds, Distance=7)
        for kinds in itertools.product(pair.paths, repeat=2)
    }
    for kinds in [("point", "point"), ("plane", "plane"), ("line", "plane"), ("line", "circle")]:
        joints[f"{'-'.join(kinds)} 0"] = pair.trial("Distance", *kinds, Distance=0)
    for kinds in [("plane", "plane"), ("point", "plane"), ("cylinder", "plane")]:
        joints[f"{'-'.join(kinds)} -3"] = pair.trial("Distance", *kinds, Distance=-3)
    couplings = {}
    for swapped in (False, True):
        for kind in ("Gears", "Belt"):
            couplings[kind, swapped] = coupling(kind, "Revolute", swapped, Distance=8, Distance2=12)
        for kind in ("Screw", "RackPinion"):
            couplings[kind, swapped] = coupling(kind, "Slider", swapped, Distance=8)
    return packed({"joints": joints, "forms": forms, "couplings": couplings})
