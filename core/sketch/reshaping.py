"""An edge cut short, or with one end in a new place."""

import cmath
import math
from dataclasses import replace

from ..numerics.tolerances import COLLAPSED
from .curves import Curve, as_vec
from .geometry import BSpline, Circle, Conic, Ellipse, Line, Parabola
from .model import START
from .splines import SplineBasis

EdgeGeometry = Line | Conic | BSpline


def part_between(edge: EdgeGeometry, curve: Curve, start: complex, end: complex) -> EdgeGeometry:
    """The part of an edge between the places nearest to two points, in the edge's own direction.

    Raises ValueError if there is none.
    """
    low, high = curve.nearest(start), curve.nearest(end)
    if curve.is_closed and high <= low + COLLAPSED:
        high += 1
    elif abs(curve.start - curve.end) <= COLLAPSED * curve.length:
        low = 0.0 if low > 1 - COLLAPSED else low
        high = 1.0 if high < COLLAPSED else high
    if not high > low:
        raise ValueError("the part ends before it starts")
    if isinstance(edge, Line):
        last = edge.end if high == 1 else as_vec(curve.at(high))
        return replace(edge, start=as_vec(curve.at(low)), end=last)
    if isinstance(edge, BSpline):
        return SplineBasis(edge).part(low, high)
    first, stop = edge.span or (0.0, math.tau)
    return replace(edge, span=(first + low * (stop - first), first + high * (stop - first)))


def with_end_at(edge: EdgeGeometry, curve: Curve, end: int, to: complex) -> EdgeGeometry:
    """The edge with its start or end moved and the other left. An arc whose ends meet closes.

    Raises ValueError if the edge has no ends or would collapse.
    """
    if curve.is_closed:
        raise ValueError("the edge has no ends")
    moved, kept = (curve.start, curve.end) if end == START else (curve.end, curve.start)
    if isinstance(edge, BSpline):
        spline = edge if edge.is_clamped else SplineBasis(edge).part(0.0, 1.0)
        poles = list(spline.poles)
        poles[0 if end == START else -1] = as_vec(to)
        return replace(spline, poles=tuple(poles))
    if abs(to - kept) <= COLLAPSED * curve.length:
        if isinstance(edge, Circle | Ellipse):
            return replace(edge, span=None)
        raise ValueError("the edge would have no length")
    if isinstance(edge, Line):
        return replace(edge, start=as_vec(to)) if end == START else replace(edge, end=as_vec(to))
    if isinstance(edge, Circle):
        start, stop = (to, kept) if end == START else (kept, to)
        return _arc_through(edge, start, curve.at(0.5), stop)
    if moved == kept:
        raise ValueError("the edge's ends meet")
    factor = (to - kept) / (moved - kept)
    centre = as_vec(kept + (complex(*edge.centre) - kept) * factor)
    scale, rotation = abs(factor), edge.rotation + cmath.phase(factor)
    if isinstance(edge, Parabola):
        span = edge.span[0] * scale, edge.span[1] * scale
        return replace(edge, centre=centre, rotation=rotation, focal=edge.focal * scale, span=span)
    major, minor = edge.major * scale, edge.minor * scale
    return replace(edge, centre=centre, rotation=rotation, major=major, minor=minor)


def _arc_through(arc: Circle, start: complex, middle: complex, end: complex) -> Circle:
    a, b = start - middle, end - middle
    turn = (a * b.conjugate()).imag
    if not turn > COLLAPSED * abs(a) * abs(b):
        raise ValueError("the arc would bend the other way")
    centre = middle + 1j * (abs(b) ** 2 * a - abs(a) ** 2 * b) / (-2 * turn)
    first = cmath.phase(start - centre) % math.tau
    last = first + (cmath.phase(end - centre) - first) % math.tau
    return replace(arc, centre=as_vec(centre), radius=abs(start - centre), span=(first, last))
