"""A small, unsolved sketch for every form of every constraint type."""

import math
from dataclasses import replace
from itertools import product

from freecad_rigidity.core.sketch.geometry import (
    BSpline,
    Circle,
    Ellipse,
    Hyperbola,
    Line,
    Parabola,
    Point,
)
from freecad_rigidity.core.sketch.model import Ref, Sketch
from freecad_rigidity.core.sketch.outline import location
from tests.builder import Builder

_POLES = (2.0, 1.0), (6.0, 9.0), (14.0, 12.0), (22.0, 8.0), (25.0, -2.0), (16.0, -9.0)
_WEIGHTS = 1.2, 0.9, 1.4, 1.1, 0.8, 1.3
SHAPES = {
    "point": Point((9.0, 7.0)),
    "line": Line((3.0, 2.0), (21.0, 9.0)),
    "circle": Circle((12.0, -9.0), 6.0),
    "arc": Circle((10.0, 3.0), 8.0, (0.3, 2.4)),
    "ellipse": Ellipse((11.0, -8.0), 9.0, 5.0, 0.4),
    "elliptic arc": Ellipse((9.0, 2.0), 10.0, 6.0, 0.2, (0.4, 2.6)),
    "hyperbola": Hyperbola((4.0, 3.0), 7.0, 5.0, 0.3, (-0.7, 0.9)),
    "parabola": Parabola((5.0, 4.0), 3.0, 0.5, (-6.0, 8.0)),
    "spline": BSpline(_POLES, _WEIGHTS, (0.0, 0.3, 0.7, 1.0), (4, 1, 1, 4), 3),
    "loop": BSpline(_POLES, _WEIGHTS, (0.0, 1.0, 2.5, 3.0, 4.0, 5.5, 6.0), (1,) * 7, 3, True),
}
OPEN = "line", "arc", "elliptic arc", "hyperbola", "parabola", "spline"
CURVES = *OPEN, "circle", "ellipse"
ROUND = "circle", "arc"


def _placed(element, turn, shift):
    def move(point):
        moved = complex(*point) * complex(math.cos(turn), math.sin(turn)) + shift
        return moved.real, moved.imag

    if isinstance(element, Point):
        return Point(move(element.at))
    if isinstance(element, Line):
        return Line(move(element.start), move(element.end))
    if isinstance(element, BSpline):
        return replace(element, poles=tuple(map(move, element.poles)))
    if isinstance(element, Circle):
        span = element.span and (element.span[0] + turn, element.span[1] + turn)
        return Circle(move(element.centre), element.radius * 0.9, span)
    return replace(element, centre=move(element.centre), rotation=element.rotation + turn)


def _where(element, pos):
    return complex(*location(Sketch("", "", (element,), ()), Ref(0, pos)))


def _sketch(elements, *constraints):
    builder = Builder()
    for element in elements:
        builder.element(element)
    for arguments in constraints:
        builder.add(*arguments)
    return builder.sketch()


def _apart(*names):
    return [_placed(SHAPES[name], 0.7 * i, complex(27 * i, 5 * i)) for i, name in enumerate(names)]


def _meeting(first, second, pos):
    """Two curves, the end of the first near the start (or with pos 0, middle) of the second."""
    one, other = SHAPES[first], _placed(SHAPES[second], 0.9, 0)
    return [one, _placed(other, 0, _where(one, 2) - _where(other, pos) + 0.2)]


def _single():
    for name in SHAPES:
        if name != "loop":  # FreeCAD counts a loop's unused ends as four more freedoms
            yield f"free {name}", _sketch([SHAPES[name]])
            yield f"Block {name}", _sketch([SHAPES[name], SHAPES["point"]], ("Block", 0))
    line = [SHAPES["line"]]
    for kind in ("Horizontal", "Vertical"):
        yield f"{kind} line", _sketch(line, (kind, 0))
        yield f"{kind} points", _sketch(_apart("line", "arc"), (kind, 0, 2, 1, 3))
    for kind in ("DistanceX", "DistanceY"):
        yield f"{kind} line", _sketch(line, (kind, 0, 11.0))
        yield f"{kind} point", _sketch(line, (kind, 0, 2, 15.0))
        yield f"{kind} points", _sketch(_apart("line", "arc"), (kind, 0, 2, 1, 3, 13.0))
    for name, kind in product(ROUND, ("Radius", "Diameter")):
        yield f"{kind} {name}", _sketch([SHAPES[name]], (kind, 0, 9.0))
    for name in ("line", "arc"):
        yield f"Distance {name}", _sketch([SHAPES[name]], ("Distance", 0, 18.0))
        yield f"Angle {name}", _sketch([SHAPES[name]], ("Angle", 0, 1.2))
    yield "Weight", _sketch([SHAPES["circle"]], ("Weight", 0, 2.0))
    long_arc = Circle((0.0, 0.0), 5.0, (0.5, 5.5))
    yield "Distance long arc", _sketch([long_arc], ("Distance", 0, 24.0))
    yield (
        "Block after Horizontal",
        _sketch([Line((0.0, 1.0), (5.0, 1.0)), SHAPES["point"]], ("Horizontal", 0), ("Block", 0)),
    )


def _pairs():
    lines = _apart("line", "line")
    yield "Coincident", _sketch(lines, ("Coincident", 0, 2, 1, 1))
    for kind in ("Parallel", "Perpendicular", "Tangent", "Equal"):
        yield f"{kind} lines", _sketch(lines, (kind, 0, 1))
    yield "Angle lines", _sketch(lines, ("Angle", 0, 1, 0.9))
    for a, b in product((1, 2), repeat=2):
        angle = 0.9 if a == b else 0.9 - math.pi
        yield f"Angle line ends {a} {b}", _sketch(lines, ("Angle", 0, a, 1, b, angle))
    yield "Distance points", _sketch(lines, ("Distance", 0, 1, 1, 2, 33.0))
    for name in ("line", *ROUND):
        yield f"Distance point {name}", _sketch(_apart("point", name), ("Distance", 0, 1, 1, 12.0))
    inside = [Point((11.0, -7.0)), SHAPES["circle"]]
    yield "Distance point inside", _sketch(inside, ("Distance", 0, 1, 1, 3.0))
    for name in ROUND:
        yield f"Distance {name} line", _sketch(_apart(name, "line"), ("Distance", 0, 1, 9.0))
        yield f"Perpendicular {name} line", _sketch(_apart(name, "line"), ("Perpendicular", 0, 1))
    for a, b in product(ROUND, repeat=2):
        yield f"Distance {a} {b}", _sketch(_apart(a, b), ("Distance", 0, 1, 15.0))
        yield f"Tangent {a} {b}", _sketch(_apart(a, b), ("Tangent", 0, 1))
        yield f"Equal {a} {b}", _sketch(_apart(a, b), ("Equal", 0, 1))
    nested = [Circle((0.0, 0.0), 10.0), Circle((2.0, 1.0), 4.0)]
    yield "Distance nested", _sketch(nested, ("Distance", 0, 1, 3.0))
    yield "Tangent nested", _sketch(nested, ("Tangent", 1, 0))
    rings = [Circle((0.0, 0.0), 10.0), Circle((0.0, 0.0), 4.0)]
    yield "Distance rings", _sketch(rings, ("Coincident", 0, 3, 1, 3), ("Distance", 0, 1, 5.0))
    for name in (*ROUND, "ellipse", "elliptic arc"):
        yield f"Tangent line {name}", _sketch([SHAPES["line"], SHAPES[name]], ("Tangent", 0, 1))
    for a, b in (
        ("ellipse",) * 2,
        ("ellipse", "elliptic arc"),
        ("hyperbola",) * 2,
        ("parabola",) * 2,
    ):
        yield f"Equal {a} {b}", _sketch(_apart(a, b), ("Equal", 0, 1))
    for name in CURVES:
        elements = _meeting("line", name, 0)
        yield f"PointOnObject {name}", _sketch(elements, ("PointOnObject", 0, 2, 1))
    for axis in (-1, -2):
        yield f"PointOnObject axis {axis}", _sketch(lines, ("PointOnObject", 0, 2, axis))
        yield f"Symmetric axis {axis}", _sketch(lines, ("Symmetric", 0, 1, 1, 2, axis))
    yield "Symmetric line", _sketch(lines, ("Symmetric", 0, 1, 0, 2, 1))
    yield "Symmetric point", _sketch(lines, ("Symmetric", 0, 1, 1, 2, 0, 2))


def _at_a_point():
    for kind in ("Tangent", "Perpendicular"):
        for a, b in product(OPEN, OPEN):
            if a != b == "spline":  # Sketcher names the spline first, and its solver needs that
                continue
            yield f"{kind} ends {a} {b}", _sketch(_meeting(a, b, 1), (kind, 0, 2, 1, 1))
        for a, b in product(("line", "arc"), CURVES):
            yield f"{kind} end {a} on {b}", _sketch(_meeting(a, b, 0), (kind, 0, 2, 1))
    kinds = ("TangentViaPoint",), ("PerpendicularViaPoint",), ("AngleViaPoint", 1.1)
    for (kind, *value), name in product(kinds, CURVES):
        elements = _meeting("arc", name, 0)
        elements.append(_placed(Point((0.0, 0.0)), 0, _where(elements[0], 2)))
        held = [("PointOnObject", 2, 1, curve) for curve in (0, 1)[: 1 + (name != "spline")]]
        yield f"{kind} {name}", _sketch(elements, *held, (kind, 0, 1, 2, 1, *value))
    for (a, b), name in product(product((1, 2), repeat=2), ("line", "arc", "ellipse")):
        ray, boundary = _meeting("line", name, 0)
        out = _placed(Line((0.0, 0.0), (14.0, 3.0)), 0, complex(*ray.end))
        rays = [
            ray if a == 2 else Line(ray.end, ray.start),
            out if b == 1 else Line(out.end, out.start),
        ]
        held = ("Coincident", 0, a, 1, b), ("PointOnObject", 0, a, 2)
        snell = "SnellsLaw", 0, a, 1, b, 2, 1.3
        yield f"SnellsLaw {a} {b} {name}", _sketch([*rays, boundary], *held, snell)


FORMS = dict([*_single(), *_pairs(), *_at_a_point()])
#: Sketches whose first element gets its internal geometry from FreeCAD.
EXPOSED = {
    f"internal {name}": _sketch([SHAPES[name], SHAPES["line"]])
    for name in ("ellipse", "elliptic arc", "hyperbola", "parabola", "spline", "loop")
}
