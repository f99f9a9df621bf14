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


def with_points_moved(element, move):
    if isinstance(element, Point):
        return Point(move(element.at))
    if isinstance(element, Line):
        return Line(move(element.start), move(element.end))
    if isinstance(element, BSpline):
        return replace(element, poles=tuple(map(move, element.poles)))
    return replace(element, centre=move(element.centre))


def _placed(element, turn, shift):
    def move(point):
        moved = complex(*point) * complex(math.cos(turn), math.sin(turn)) + shift
        return moved.real, moved.imag

    element = with_points_moved(element, move)
    if isinstance(element, Point | Line | BSpline):
        return element
    if isinstance(element, Circle):
        span = element.span and (element.span[0] + turn, element.span[1] + turn)
        return Circle(element.centre, element.radius * 0.9, span)
    return replace(element, rotation=element.rotation + turn)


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
    # So turned, an ellipse can meet the arc at any angle and still keep its major axis.
    turn = 0.2 if (first, second) == ("arc", "ellipse") else 0.9
    one, other = SHAPES[first], _placed(SHAPES[second], turn, 0)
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
    for kind in ("Parallel", "Perpendicular", "Tangent"):
        yield f"{kind} lines", _sketch(lines, (kind, 0, 1))
    yield "Equal lines", _sketch([lines[0], Line((30.0, 4.0), (35.0, 15.0))], ("Equal", 0, 1))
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
        one, other = _apart(a, b)
        yield f"Equal {a} {b}", _sketch([one, replace(other, radius=4.0)], ("Equal", 0, 1))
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
        one, other = _apart(a, b)
        sizes = {"focal": 4.0} if b == "parabola" else {"major": 8.0, "minor": 4.0}
        yield f"Equal {a} {b}", _sketch([one, replace(other, **sizes)], ("Equal", 0, 1))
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


def _sides():
    """The forms whose equation depends on the side on which things are drawn."""
    for name in ROUND:
        curve = SHAPES[name]
        x, y = curve.centre
        secant = Line((x - 12.0, y + 2.0), (x + 11.0, y + 4.0))
        yield f"Distance {name} secant", _sketch([curve, secant], ("Distance", 0, 1, 2.5))
        yield f"Tangent {name} secant", _sketch([curve, secant], ("Tangent", 0, 1))
        held = "Radius", 0, curve.radius
        yield (
            f"Distance {name} deep secant",
            _sketch([curve, secant], held, ("Distance", 0, 1, 9.0)),
        )
    within = [Point((11.0, 5.0)), SHAPES["arc"]]
    yield "Distance point within arc", _sketch(within, ("Distance", 0, 1, 1, 3.0))
    big = Circle((0.0, 0.0), 10.0)
    for name, x in (("within", 3.0), ("overlapping", 12.0), ("mostly within", 8.0)):
        for order in ((0, 1), (1, 0)):
            pair = [big, Circle((x, 1.0), 4.0)]
            yield f"Distance {name} {order}", _sketch(pair, ("Distance", *order, 1.5))
            yield f"Tangent {name} {order}", _sketch(pair, ("Tangent", *order))
        held = ("Radius", 0, 10.0), ("Radius", 1, 4.0)
        yield f"Distance {name} deeply", _sketch(pair, *held, ("Distance", 0, 1, 5.0))
    for kind, *value in (("TangentViaPoint",), ("AngleViaPoint", 1.1)):
        elements = _meeting("line", "spline", 1)
        held = "Coincident", 0, 2, 1, 1
        yield f"{kind} end of spline", _sketch(elements, held, (kind, 0, 1, 1, 1, *value))
    arc = Circle((0.0, 3.0), 8.0, (0.4, 2.6))
    mirror = Line((0.0, -4.0), (0.0, 14.0))
    for name, third in (("axis", -2), ("line", 1)):
        ends = "Symmetric", 0, 1, 0, 2, third
        yield f"Symmetric arc {name}", _sketch([replace(arc, centre=(0.5, 3.0)), mirror], ends)
        held = "PointOnObject", 0, 3, third
        yield f"Symmetric arc centred on {name}", _sketch([arc, mirror], held, ends)


def _alignments():
    """The internal geometry that a script can tie by itself."""
    ellipse = SHAPES["ellipse"]
    for name, start, end in (
        ("Major", (19.0, -4.0), (3.0, -12.0)),
        ("Minor", (9.0, -3.0), (13.0, -12.0)),
    ):
        tie = f"InternalAlignment:Ellipse{name}Diameter", 1, 0
        yield f"{name} axis", _sketch([ellipse, Line(start, end)], tie)
    for name, at in (("Focus1", (18.0, -5.0)), ("Focus2", (4.0, -11.0))):
        yield name, _sketch([ellipse, Point(at)], (f"InternalAlignment:Ellipse{name}", 1, 1, 0))


FORMS = dict([*_single(), *_pairs(), *_at_a_point()])
#: More forms for the comparison with each version. Not all can be solved in all of them.
FURTHER = dict([*_sides(), *_alignments()])
#: Sketches whose first element gets its internal geometry from FreeCAD.
EXPOSED = {
    f"internal {name}": _sketch([SHAPES[name], SHAPES["line"]])
    for name in ("ellipse", "elliptic arc", "hyperbola", "parabola", "spline", "loop")
}
