"""FreeCAD's ``Geometry`` elements as curves."""

import math
from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

from ..core.sketch.geometry import (
    BSpline,
    Circle,
    Ellipse,
    Geometry,
    Hyperbola,
    Line,
    Parabola,
    Point,
    Unknown,
    Vec,
)
from .errors import Unreadable, quoted
from .parsing import integer, number


def read_curve(element: Element) -> Geometry:
    """The curve in a ``Geometry`` element, or Unknown with the reason."""
    try:
        for child in element:
            if child.tag in _READERS:
                curve = _READERS[child.tag](child)
                return replace(curve, construction=True) if _is_construction(element) else curve
    except Unreadable as cause:
        return Unknown(str(cause))
    return Unknown(f"its type {quoted(element.get('type', ''))} is unknown or its data is missing")


def has_flags(element: Element) -> bool:
    """Whether geometry carries Sketcher's flags, as it does from FreeCAD 0.19 on."""
    return _flags(element) is not None


def arc_between(circle: Circle, start: Vec, end: Vec) -> Circle:
    """The arc of a circle that runs anticlockwise between two points."""
    x, y = circle.centre
    first, last = (math.atan2(point[1] - y, point[0] - x) for point in (start, end))
    return replace(circle, span=_turn(first, (last - first) % math.tau))


def _flags(element: Element) -> str | None:
    for extensions in element.findall("GeoExtensions"):
        for extension in extensions.findall("GeoExtension"):
            if (flags := extension.get("geometryModeFlags")) is not None:
                return flags
    return None


def _is_construction(element: Element) -> bool:
    if (flags := _flags(element)) is not None:
        return flags[-2:-1] == "1"
    legacy = element.find("Construction")
    return legacy is not None and legacy.get("value") == "1"


def _vec(element: Element, prefix: str = "") -> Vec:
    return number(element, prefix + "X"), number(element, prefix + "Y")


def _angle(element: Element, name: str, default: float | None = None) -> float:
    angle = number(element, name, default)
    if not math.isfinite(angle):
        raise Unreadable(f"its {name} is {angle}")
    return angle


def _frame(element: Element) -> tuple[float, bool]:
    """The direction in which a conic's parameter is zero, and whether it runs clockwise."""
    x, y, z = (number(element, "Normal" + axis) for axis in "XYZ")
    if not math.hypot(x, y) < 1e-5 * abs(z):
        raise Unreadable("it does not lie in the sketch's plane")
    # AngleXU counts from the axis that Open CASCADE picks for a normal. That is the sketch's Y
    # axis, not X, as soon as rounding leaves more of the normal along Y than along X.
    base = math.pi / 2 if abs(y) > abs(x) else 0.0
    angle = _angle(element, "AngleXU", 0.0)
    return (base + angle, False) if z > 0 else (base + math.pi - angle, True)


def _range(element: Element, clockwise: bool) -> tuple[float, float]:
    """The parameters of a curve's own start and end, counted anticlockwise."""
    first, last = _angle(element, "StartAngle"), _angle(element, "EndAngle")
    return (-first, -last) if clockwise else (first, last)


def _turn(start: float, sweep: float) -> tuple[float, float]:
    start %= math.tau
    return start, start + sweep


def _closed_range(element: Element, clockwise: bool, offset: float = 0.0) -> tuple[float, float]:
    first, last = _range(element, clockwise)
    # Sketcher swaps the ends of a clockwise circle or ellipse, but not of the open conics.
    if clockwise:
        first, last = last, first
    return anticlockwise_span(first, last, offset)


def anticlockwise_span(first: float, last: float, offset: float) -> tuple[float, float]:
    """The span of a closed curve between two parameters, which count from the angle ``offset``."""
    return _turn(first + offset, (last - first) % math.tau or math.tau)


def _circle(element: Element) -> Circle:
    return Circle(_vec(element, "Center"), number(element, "Radius"))


def _circular_arc(element: Element) -> Circle:
    rotation, clockwise = _frame(element)
    return replace(_circle(element), span=_closed_range(element, clockwise, rotation))


def _radii(element: Element) -> tuple[float, float]:
    return number(element, "MajorRadius"), number(element, "MinorRadius")


def _ellipse(element: Element) -> Ellipse:
    rotation, clockwise = _frame(element)
    span = _closed_range(element, clockwise) if element.tag == "ArcOfEllipse" else None
    return Ellipse(_vec(element, "Center"), *_radii(element), rotation, span)


def _hyperbola(element: Element) -> Hyperbola:
    rotation, clockwise = _frame(element)
    span = _range(element, clockwise)
    return Hyperbola(_vec(element, "Center"), *_radii(element), rotation, span)


def _parabola(element: Element) -> Parabola:
    rotation, clockwise = _frame(element)
    span = _range(element, clockwise)
    return Parabola(_vec(element, "Center"), number(element, "Focal"), rotation, span)


def _spline(element: Element) -> BSpline:
    poles, knots = element.findall("Pole"), element.findall("Knot")
    multiplicities = tuple(integer(knot, "Mult") for knot in knots)
    degree, periodic = integer(element, "Degree"), bool(integer(element, "IsPeriodic"))
    if len(poles) < 2 or len(knots) < 2 or min(degree, *multiplicities) < 1:
        raise Unreadable("it has too few poles or knots, or no degree")
    if sum(multiplicities) != len(poles) + (multiplicities[-1] if periodic else degree + 1):
        raise Unreadable("its knots do not match its poles and degree")
    return BSpline(
        poles=tuple(map(_vec, poles)),
        weights=tuple(number(pole, "Weight") for pole in poles),
        knots=tuple(number(knot, "Value") for knot in knots),
        multiplicities=multiplicities,
        degree=degree,
        periodic=periodic,
    )


_READERS: dict[str, Callable[[Element], Geometry]] = {
    "GeomPoint": lambda element: Point(_vec(element)),
    "LineSegment": lambda element: Line(_vec(element, "Start"), _vec(element, "End")),
    "Circle": _circle,
    "ArcOfCircle": _circular_arc,
    "Ellipse": _ellipse,
    "ArcOfEllipse": _ellipse,
    "ArcOfHyperbola": _hyperbola,
    "ArcOfParabola": _parabola,
    "BSplineCurve": _spline,
}
