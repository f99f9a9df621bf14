"""Assemblies without FreeCAD. A joint is given by where it is in the assembly."""

import math
from dataclasses import replace

from freecad_rigidity.core.assembly.model import (
    IDENTITY,
    Assembly,
    AssemblyJoint,
    Component,
    Connector,
    JointType,
    Transform,
)
from freecad_rigidity.core.assembly.space import angle_between, cross, minus, rotation_about, unit

X, Y, Z = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)


def frame(at=(0, 0, 0), axis=Z):
    turn = rotation_about(unit(cross(Z, unit(axis))), angle_between(Z, axis))
    return Transform(tuple(map(float, at)), turn.rotation)


def random_transform(random, reach=100.0):
    rotation = [random.gauss(0, 1) for _ in range(4)]
    length = math.hypot(*rotation)
    position = tuple(random.uniform(-reach, reach) for _ in range(3))
    return Transform(position, tuple(each / length for each in rotation))


class Rig:
    """Parts come into being when a joint names them. Joints are J1, J2 and so on."""

    def __init__(self, *grounded):
        self.parts = {name: Component(name, name, grounded=True) for name in grounded}
        self.joints = []

    def part(self, name):
        self.parts.setdefault(name, Component(name, name))
        return self

    def join(self, kind, first, second, at=(0, 0, 0), axis=Z, *, to=None, elements=None, **values):
        """``to`` is the second frame, where it is not the first. ``elements`` are of a Distance."""
        frames = [at if isinstance(at, Transform) else frame(at, axis)] * 2
        if to is not None:
            frames[1] = to if isinstance(to, Transform) else frame(to, axis)
        if kind == "Distance":
            elements = elements or ("plane", "plane")
        ends = []
        for name, own, element in zip(
            (first, second), frames, elements or (None, None), strict=True
        ):
            shape, radius = element if isinstance(element, tuple) else (element, 0.0)
            ends.append(Connector(name, own, kind=shape, radius=radius))
            self.part(name)
        name = f"J{len(self.joints) + 1}"
        self.joints.append(AssemblyJoint(name, name, JointType[kind], *ends, **values))
        return self

    def edit(self, number, side, **changes):
        joint = self.joints[number - 1]
        self.joints[number - 1] = replace(joint, **{side: replace(getattr(joint, side), **changes)})
        return self

    def assembly(self):
        return Assembly("Assembly", "Assembly", tuple(self.parts.values()), tuple(self.joints))


def posed(assembly, placements):
    parts = (replace(p, placement=placements.get(p.name, p.placement)) for p in assembly.parts)
    return replace(assembly, parts=tuple(parts))


def disguised(assembly, random, scale):
    """The same assembly: scaled, far from the origin, on other part origins, in another order."""

    def grown(transform):
        return transform._replace(position=tuple(scale * each for each in transform.position))

    whole = random_transform(random, 1e4 * scale)
    origins = {part.name: random_transform(random, 100 * scale) for part in assembly.parts}
    parts = [
        replace(p, placement=whole.times(grown(p.placement)).times(origins[p.name]))
        for p in assembly.parts
    ]
    joints = []
    for joint in assembly.joints:
        first, second = (
            replace(
                end,
                frame=origins[end.part].inverse().times(grown(end.frame)),
                offset=grown(end.offset) if end.offset != IDENTITY else IDENTITY,
                radius=scale * end.radius,
            )
            for end in joint.ends
        )
        lengths = {"distance": scale * joint.distance, "distance2": scale * joint.distance2}
        joints.append(replace(joint, first=first, second=second, **lengths))
    random.shuffle(parts)
    random.shuffle(joints)
    return replace(assembly, parts=tuple(parts), joints=tuple(joints))


def door(on_door=(0, 0, 50)):
    rig = Rig("Frame").join("Revolute", "Frame", "Door")
    return rig.join("Revolute", "Frame", "Door", (0, 0, 50), to=on_door)


def loop(points, axes=(Z, Z, Z, Z), rig=None, names=("Base", "Crank", "Coupler", "Rocker"), **last):
    """Four hinges. ``last`` goes to the one that closes the loop."""
    rig = rig or Rig(names[0])
    for index, (point, axis) in enumerate(zip(points, axes, strict=True)):
        own = last if index == 3 else {}
        rig.join("Revolute", names[index], names[(index + 1) % 4], point, axis, **own)
    return rig


FOUR_BAR = (0, 0, 0), (0, 30, 0), (60, 50, 0), (80, 0, 0)


def four_bar(**last):
    return loop(FOUR_BAR, **last)


def slider_crank(pin=(20, 20, 0), **slider):
    rig = Rig("Base").join("Revolute", "Base", "Crank").join("Revolute", "Crank", "Rod", pin)
    rig.join("Revolute", "Rod", "Piston", (90, 0, 0))
    return rig.join("Slider", "Base", "Piston", (90, 0, 0), X, **slider)


def machine(count):
    """Mostly fixed parts, as real assemblies are, with a four-bar and a wheel to every 14."""
    rig = Rig("P0")
    while len(rig.parts) < count:
        index = len(rig.parts)
        name, host, x = f"P{index}", f"P{index // 3}", 10.0 * index
        if index % 14 == 1 and index + 3 <= count:
            names = host, name, f"P{index + 1}", f"P{index + 2}"
            loop([(a + x, b, c) for a, b, c in FOUR_BAR], rig=rig, names=names)
        else:
            rig.join("Revolute" if index % 14 == 7 else "Fixed", host, name, (x, index % 5, 3), Y)
    return rig


def scissor_lift(count):
    """One block of ``count`` parts, an even number, with one freedom."""
    rig = Rig("A0").join("Revolute", "A0", "B0", (0, 15, 0))
    for level in range(1, count // 2):
        y = 30.0 * level
        rig.join("Revolute", f"A{level - 1}", f"B{level}", (40, y, 0))
        rig.join("Revolute", f"B{level - 1}", f"A{level}", (-40, y, 0))
        rig.join("Revolute", f"A{level}", f"B{level}", (0, y + 15, 0))
    return rig


def cabinet(count):
    """One rigid block: each panel lies against three earlier ones."""
    rig = Rig("P0")
    for index in range(1, count):
        for back, axis in enumerate((X, Y, Z), 1):
            at = (10.0 * index, 7.0 * (index % 4), 5.0 * back)
            rig.join("Distance", f"P{max(index - back, 0)}", f"P{index}", at, axis)
    return rig


def spherical_four_bar():
    axes = (0, 0, 1), (0, 1, 2), (2, 2, 1), (3, 0, 1)
    return loop([tuple(20 * each for each in axis) for axis in axes], axes)


def bennett():
    """Four skew hinges that move. Each axis is square to both links of a skew parallelogram."""
    points = (30.0, 5.0, 10.0), (-8.0, 25.0, -10.0), (-30.0, -5.0, 10.0), (8.0, -25.0, -10.0)
    axes = [
        cross(minus(points[index - 1], point), minus(points[(index + 1) % 4], point))
        for index, point in enumerate(points)
    ]
    return loop(points, axes)


def sarrus():
    rig = Rig("Base")
    for name, axis, way in (("A", Y, X), ("B", X, Y)):
        low, knee, high = (
            (out * way[0], out * way[1], z) for out, z in ((20, 0), (35, 15), (20, 30))
        )
        rig.join("Revolute", "Base", f"{name}1", low, axis)
        rig.join("Revolute", f"{name}1", f"{name}2", knee, axis)
        rig.join("Revolute", f"{name}2", "Top", high, axis)
    return rig


def parallel_cranks():
    rig = Rig("Base")
    for index in range(3):
        rig.join("Revolute", "Base", f"Crank{index}", (40 * index, 9 * (index % 2), 0))
        rig.join("Revolute", f"Crank{index}", "Rod", (40 * index + 10, 9 * (index % 2) + 20, 0))
    return rig


def wheels(kind):
    rig = (
        Rig("Base").join("Revolute", "Base", "Small").join("Revolute", "Base", "Large", (30, 0, 0))
    )
    return rig.join(kind, "Small", "Large", to=(30, 0, 0), distance=10.0, distance2=20.0)


def rack():
    rig = (
        Rig("Base")
        .join("Revolute", "Base", "Pinion")
        .join("Slider", "Base", "Rack", (0, -10, 0), X)
    )
    return rig.join("RackPinion", "Pinion", "Rack", to=frame((0, -10, 0), X), distance=10.0)


def screw():
    rig = Rig("Base").join("Revolute", "Base", "Spindle").join("Slider", "Base", "Nut", (0, 0, 20))
    return rig.join("Screw", "Spindle", "Nut", to=(0, 0, 20), distance=4.0)
