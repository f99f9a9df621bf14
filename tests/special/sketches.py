"""Small mechanisms whose special positions can be worked out on paper."""

import cmath
import math

from tests.builder import Builder


def _vec(z):
    return z.real, z.imag


def frame(joints, bars, pinned=(), *, as_lines=False):
    """Bars between named joints, as lines or as distances. Returns the builder and each joint."""
    b, refs = Builder(), {}
    if not as_lines:
        refs = {name: (b.point(at), 1) for name, at in joints.items()}
    for one, other in bars.split():
        length = math.dist(joints[one], joints[other])
        if not as_lines:
            b.add("Distance", *refs[one], *refs[other], length)
            continue
        line = b.line(joints[one], joints[other])
        for pos, name in enumerate((one, other), 1):
            if refs.setdefault(name, (line, pos)) != (line, pos):
                b.add("Coincident", *refs[name], line, pos)
        b.add("Distance", line, length)
    for name in pinned:
        b.pin(*refs[name], joints[name])
    return b, refs


def knee(height=5.0, **options):
    return frame({"a": (0, 0), "k": (10, height), "b": (30, 0)}, "ak kb", "ab", **options)[0]


def triad(lean, **options):
    """A plate on three legs, which aim at (0, 40) if ``lean`` is 0."""
    joints = {"a": (-10, 20), "b": (10, 20), "c": (0, 12)}
    joints |= {"p": (-20, 0), "q": (20, 0), "r": (lean, 0)}
    return frame(joints, "ab bc ca ap bq cr", "pqr", **options)[0]


def hinged_plate(foot):
    """A plate with no bar from its hinge h to the point t, which a strut holds."""
    joints = {"h": (0, 0), "a": (8, 6), "b": (9, -7), "t": (20, 0), "f": foot}
    return frame(joints, "ha hb ab at bt tf", "hf")[0]


def arch(rise):
    """Two plates, hinged to the ground at l and r and to each other at c."""
    joints = {"l": (0, 0), "a": (6, 12), "b": (9, -8), "c": (20, rise)}
    joints |= {"d": (30, 14), "e": (33, -9), "r": (40, 0)}
    return frame(joints, "la lb ab ac bc cd ce de dr er", "lr")[0]


def utility_graph(lift):
    """K3,3, which shakes when its six joints lie on a conic: a circle, if ``lift`` is 0."""
    turns = (0.1, 2.3, 4.0, 1.2, 3.3, 5.4)
    joints = {name: _vec(cmath.rect(20, turn)) for name, turn in zip("abcpqr", turns, strict=True)}
    joints["r"] = _vec(cmath.rect(20 + lift, turns[-1]))
    b, refs = frame(joints, " ".join(one + other for one in "abc" for other in "pqr"), "a")
    b.add("DistanceY", *refs["b"], joints["b"][1])
    return b


def fillet(corner, *, by="Angle"):
    """An arc of radius 4 that rounds the corner between a horizontal line and a second one."""
    b, centre = Builder(), complex(4 / math.tan(corner / 2), 4)
    start = centre + cmath.rect(4, corner + math.pi / 2)
    far = cmath.rect(abs(start) + 20, corner)
    base, slope = b.line((centre.real, 0), (centre.real + 20, 0)), b.line(_vec(start), _vec(far))
    arc = b.circle(_vec(centre), 4.0, (corner + math.pi / 2, 3 * math.pi / 2))
    b.add("Tangent", arc, 2, base, 1)
    b.add("Tangent", arc, 1, slope, 1)
    b.add("Radius", arc, 4.0)
    b.add("Horizontal", base)
    b.add(*(("Angle", base, slope, corner) if by == "Angle" else (by, base, slope)))
    b.pin(base, 2, (centre.real + 20, 0.0))
    b.pin(slope, 2, _vec(far))
    return b


def blend():
    """An arc of radius 5 between arcs of radius 10 whose centres are 24 apart."""
    b, turn = Builder(), math.atan2(9, 12)
    left = b.circle((0, 0), 10.0, (turn, math.pi))
    right = b.circle((24, 0), 10.0, (0, math.pi - turn))
    arc = b.circle((12, 9), 5.0, (math.pi + turn, math.tau - turn))
    b.add("Tangent", left, 1, arc, 1)
    b.add("Tangent", right, 2, arc, 2)
    for geo, radius in ((left, 10.0), (right, 10.0), (arc, 5.0)):
        b.add("Radius", geo, radius)
    b.pin(left, 3, (0.0, 0.0))
    b.pin(right, 3, (24.0, 0.0))
    return b
