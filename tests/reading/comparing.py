"""Compare sketches and assemblies within rounding, also where one was read inside FreeCAD."""

import base64
import math
import pickle
from dataclasses import fields, is_dataclass, replace

from freecad_rigidity.core.assembly.model import Transform
from freecad_rigidity.core.sketch.geometry import (
    BSpline,
    Circle,
    Hyperbola,
    Line,
    Parabola,
    Point,
    Unknown,
)
from freecad_rigidity.core.sketch.model import CENTRE, END, START


def unpacked(text):
    """What in_freecad.py's packed() was given."""
    return pickle.loads(base64.b64decode(text))


def vertex(curve, position):
    if isinstance(curve, Point):
        return curve.at
    if isinstance(curve, Line):
        return curve.start if position == START else curve.end
    if position == CENTRE:
        return curve.centre
    return curve.point_at(curve.span[position == END])


def with_spline_ends_only(sketch):
    """Each fit of a projected spline is another, and exact only at its ends."""
    return replace(sketch, external=tuple(map(_ends_only, sketch.external)))


def _ends_only(curve):
    if isinstance(curve, BSpline):
        return BSpline((curve.poles[0], curve.poles[-1]), (), (), (), 1)
    if isinstance(curve, Hyperbola | Parabola):
        # FreeCAD 1.1 keeps these, where earlier versions fit a spline.
        return BSpline((vertex(curve, START), vertex(curve, END)), (), (), (), 1)
    return curve


def _figures(curve):
    """Numbers that are equal just where two curves are, however their angles are counted."""
    if isinstance(curve, Point):
        return [*curve.at]
    if isinstance(curve, Line):
        return [*curve.start, *curve.end]
    if isinstance(curve, BSpline):
        poles = [x for pole in curve.poles for x in pole]
        return [*poles, *curve.weights, *curve.knots, *curve.multiplicities, curve.periodic]
    if curve.span:
        first, last = curve.span
        points = [curve.point_at(first + (last - first) * i / 4) for i in range(5)]
        return [x for point in (curve.centre, *points) for x in point]
    if isinstance(curve, Circle):
        return [*curve.centre, curve.radius]
    axis = math.cos(2 * curve.rotation), math.sin(2 * curve.rotation)
    return [*curve.centre, curve.major, curve.minor, *axis]


def same_curve(a, b):
    if type(a) is not type(b) or a.construction != b.construction:
        return False
    if isinstance(a, Unknown):
        return True
    x, y = _figures(a), _figures(b)
    return len(x) == len(y) and all(abs(p - q) < 1e-7 for p, q in zip(x, y, strict=True))


def _same_constraint(a, b):
    # FreeCAD respells expressions when it loads them.
    plain_a, plain_b = (replace(c, value=0, expression=bool(c.expression)) for c in (a, b))
    return plain_a == plain_b and math.isclose(a.value, b.value, abs_tol=1e-12)


def _same_use(a, b):
    ends_a, ends_b = ([x for point in use.axis or () for x in point] for use in (a, b))
    # What a Hole needs depends on the version that runs it.
    plain_a, plain_b = (
        replace(use, axis=None, needs_closed=use.needs_closed or use.kind == "hole")
        for use in (a, b)
    )
    return plain_a == plain_b and len(ends_a) == len(ends_b) and math.dist(ends_a, ends_b) < 1e-7


def differences(stored, live):
    """Each way in which a sketch from a file differs from the live one."""
    found = [
        f"{field}: {getattr(stored, field)} != {getattr(live, field)}"
        for field in ("name", "label", "problems")
        if getattr(stored, field) != getattr(live, field)
    ]
    for field, same in [
        ("geometry", same_curve),
        ("constraints", _same_constraint),
        ("uses", _same_use),
        ("external", lambda a, b: same_curve(a, b) or "no constraint uses it" in repr(a)),
    ]:
        ours, theirs = getattr(stored, field), getattr(live, field)
        if len(ours) != len(theirs):
            found.append(f"{field}: {len(ours)} != {len(theirs)} entries")
            continue
        pairs = enumerate(zip(ours, theirs, strict=True))
        found += [f"{field}[{i}]: {a} != {b}" for i, (a, b) in pairs if not same(a, b)]
    return found


def unlike(a, b, where=""):
    """Each place where two assemblies, or pieces of them, differ by more than rounding."""
    if isinstance(a, Transform) and isinstance(b, Transform):
        # Two quaternions give each rotation.
        corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
        apart = max(math.dist(a.moved(corner), b.moved(corner)) for corner in corners)
        return [] if apart < 1e-7 else [f"{where}: {a} != {b}"]
    if is_dataclass(a) and type(a) is type(b):
        where += getattr(a, "name", "")
        pairs = [(key.name, getattr(a, key.name), getattr(b, key.name)) for key in fields(a)]
        return [each for key, x, y in pairs for each in unlike(x, y, f"{where}.{key} ")]
    if isinstance(a, tuple | list) and isinstance(b, tuple | list) and len(a) == len(b):
        return [each for x, y in zip(a, b, strict=True) for each in unlike(x, y, where)]
    if isinstance(a, float) and isinstance(b, float) and math.isclose(a, b, abs_tol=1e-9):
        return []
    return [] if a == b else [f"{where}: {a} != {b}"]
