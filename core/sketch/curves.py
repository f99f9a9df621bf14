"""An edge as a curve to measure on. Points are complex numbers.

A place on a curve is a share: 0 at its start and 1 at its end. A closed curve goes round again.
"""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.tolerances import TINY
from .geometry import BSpline, Circle, Ellipse, Geometry, Hyperbola, Line, Parabola, Vec
from .splines import SplineBasis

#: The least x and y, then the greatest.
Box = tuple[float, float, float, float]
_CHORDS_PER_CONIC = 48
_CHORDS_PER_DEGREE = 4
#: Each look at a shorter stretch of a curve divides it so, and this many reach full precision.
FINER = np.linspace(0.0, 1.0, 17)
_LOOKS = 6


class Polyline(NamedTuple):
    shares: Array
    points: Array
    #: For each chord, how far the curve may stray from it.
    bulges: Array


class Curve(ABC):
    start: complex
    end: complex
    length: float
    #: It holds the curve, but need not touch it.
    box: Box
    #: Points from the start to the end whose convex hull holds the curve, where that is known.
    hull: Sequence[complex] = ()
    #: It has no ends: a circle, an ellipse or a periodic spline.
    is_closed = False

    def at(self, share: float) -> complex:
        return complex(self.points(np.array([share]))[0])

    @abstractmethod
    def points(self, shares: Array) -> Array: ...

    @abstractmethod
    def nearest(self, point: complex) -> float:
        """The share at which the curve comes nearest to a point."""

    def share_of(self, point: complex, tolerance: float) -> float | None:
        """The same for a point that lies on the curve, and None for any other."""
        share = self.nearest(point)
        return share if abs(self.at(share) - point) <= tolerance else None

    def length_between(self, low: float, high: float) -> float:
        return (high - low) * self.length

    def farthest(self, direction: complex) -> complex:
        """The point that lies farthest in a direction of length 1."""
        shares = self.polyline.shares
        for _ in range(_LOOKS):
            points = self.points(shares)
            best = int((points / direction).real.argmax())
            low, high = shares[max(best - 1, 0)], shares[min(best + 1, len(shares) - 1)]
            shares = low + FINER * (high - low)
        return complex(points[best])

    @cached_property
    def polyline(self) -> Polyline:
        return self.sampled(self._corners())

    def _corners(self) -> Array:
        return np.linspace(0.0, 1.0, _CHORDS_PER_CONIC + 1)

    def sampled(self, shares: Array) -> Polyline:
        """The polyline through these places, which must be close enough to show every bend."""
        both = self.points(np.concatenate([shares, (shares[:-1] + shares[1:]) / 2]))
        points, middles = both[: len(shares)], both[len(shares) :]
        own = projected(middles, points[:-1], points[1:])[1]
        # A chord across an inflection meets the curve in its middle. Its neighbours do not.
        bulges = own.copy()
        bulges[1:] = np.maximum(bulges[1:], own[:-1])
        bulges[:-1] = np.maximum(bulges[:-1], own[1:])
        return Polyline(shares, points, 1.5 * bulges)


class StraightCurve(Curve):
    def __init__(self, line: Line) -> None:
        (ax, ay), (bx, by) = line.start, line.end
        self.start = complex(ax, ay)
        self.end = complex(bx, by)
        self.along = self.end - self.start
        self.length = abs(self.along)
        self.hull = self.start, self.end
        left, right = (ax, bx) if ax < bx else (bx, ax)
        self.box = (left, ay, right, by) if ay < by else (left, by, right, ay)

    def at(self, share: float) -> complex:
        return self.start + share * self.along

    def points(self, shares: Array) -> Array:
        return self.start + shares * self.along

    def nearest(self, point: complex) -> float:
        share = ((point - self.start) / self.along).real if self.length else 0.0
        return 0.0 if share < 0 else 1.0 if share > 1 else share

    def farthest(self, direction: complex) -> complex:
        return self.end if (self.along / direction).real > 0 else self.start

    def _corners(self) -> Array:
        return np.array([0.0, 1.0])


class RoundCurve(Curve):
    def __init__(self, circle: Circle) -> None:
        x, y = circle.centre
        radius = self.radius = circle.radius
        first, last = circle.span or (0.0, math.tau)
        self.centre = complex(x, y)
        self.is_closed = circle.span is None
        self._first = first
        sweep = self._sweep = min(last - first, math.tau)
        self.length = radius * sweep
        start = self.start = self.centre + cmath.rect(radius, first)
        end = self.end = self.centre + cmath.rect(radius, last)
        self.box = (
            x - radius if (math.pi - first) % math.tau <= sweep else min(start.real, end.real),
            y - radius if (-math.pi / 2 - first) % math.tau <= sweep else min(start.imag, end.imag),
            x + radius if -first % math.tau <= sweep else max(start.real, end.real),
            y + radius if (math.pi / 2 - first) % math.tau <= sweep else max(start.imag, end.imag),
        )

    def at(self, share: float) -> complex:
        return self.centre + cmath.rect(self.radius, self._first + share * self._sweep)

    def points(self, shares: Array) -> Array:
        return self.centre + self.radius * np.exp(1j * (self._first + shares * self._sweep))

    def nearest(self, point: complex) -> float:
        turned = (cmath.phase(point - self.centre) - self._first) % math.tau
        if turned < self._sweep:
            return turned / self._sweep
        return float(turned - self._sweep < math.tau - turned)

    def farthest(self, direction: complex) -> complex:
        return self.at(self.nearest(self.centre + self.radius * direction))


class _SampledCurve(Curve):
    """A curve that is measured on ever finer polylines."""

    @cached_property
    def length(self) -> float:  # type: ignore[override]
        return float(np.abs(np.diff(self.polyline.points)).sum())

    def _measure(self) -> None:
        _, points, bulges = self.polyline
        self.start = complex(points[0])
        self.end = complex(points[-1])
        bulge = float(bulges.max())
        xs, ys = points.real.tolist(), points.imag.tolist()
        self.box = min(xs) - bulge, min(ys) - bulge, max(xs) + bulge, max(ys) + bulge

    def length_between(self, low: float, high: float) -> float:
        shares = self.polyline.shares
        inner = np.concatenate([shares, shares + 1])
        points = self.points(np.concatenate([[low], inner[(low < inner) & (inner < high)], [high]]))
        return float(np.abs(np.diff(points)).sum())

    def nearest(self, point: complex) -> float:
        _, points, bulges = self.polyline
        distances = projected(point, points[:-1], points[1:])[1]
        chords = np.flatnonzero(distances - bulges <= (distances + bulges).min())
        return self._nearest_on(point, chords[distances[chords].argsort()[:4]])[1]

    def share_of(self, point: complex, tolerance: float) -> float | None:
        left, bottom, right, top = self.box
        x, y = point.real, point.imag
        if max(left - x, x - right, bottom - y, y - top) > tolerance:
            return None
        _, points, bulges = self.polyline
        distances = projected(point, points[:-1], points[1:])[1]
        chords = np.flatnonzero(distances <= bulges + tolerance)
        distance, share = self._nearest_on(point, chords)
        return share if distance <= tolerance else None

    def _nearest_on(self, point: complex, chords: Array) -> tuple[float, float]:
        """The least distance from the curve along some of its chords, and the share there."""
        best = math.inf, 0.0
        for chord in chords.tolist():
            low, high = self.polyline.shares[chord : chord + 2]
            for _ in range(_LOOKS):
                shares = low + FINER * (high - low)
                points = self.points(shares)
                along, distances = projected(point, points[:-1], points[1:])
                index = int(distances.argmin())
                step = shares[1] - shares[0]
                share = shares[index] + along[index] * step
                low, high = max(low, share - step), min(high, share + step)
            best = min(best, (float(distances[index]), float(share)))
        return best


class ConicCurve(_SampledCurve):
    def __init__(self, conic: Ellipse | Hyperbola | Parabola) -> None:
        self._conic = conic
        self.is_closed = conic.span is None
        self._measure()

    def points(self, shares: Array) -> Array:
        conic = self._conic
        first, last = conic.span or (0.0, math.tau)
        parameters = first + shares * (last - first)
        if isinstance(conic, Ellipse):
            upright = conic.major * np.cos(parameters) + 1j * conic.minor * np.sin(parameters)
        elif isinstance(conic, Hyperbola):
            upright = conic.major * np.cosh(parameters) + 1j * conic.minor * np.sinh(parameters)
        else:
            upright = parameters**2 / (4 * conic.focal) + 1j * parameters
        return complex(*conic.centre) + upright * cmath.rect(1.0, conic.rotation)


class SplineCurve(_SampledCurve):
    def __init__(self, spline: BSpline) -> None:
        self._spline = spline
        self.is_closed = spline.periodic
        if not spline.is_clamped:
            self._measure()
            return
        # The poles answer most questions, so most splines are never evaluated.
        self.hull = [complex(*pole) for pole in spline.poles]
        self.start = self.hull[0]
        self.end = self.hull[-1]
        xs, ys = zip(*spline.poles, strict=True)
        self.box = min(xs), min(ys), max(xs), max(ys)

    @cached_property
    def _basis(self) -> SplineBasis:
        return SplineBasis(self._spline)

    def points(self, shares: Array) -> Array:
        first, last = self._basis.domain
        points = self._basis.points(first + shares * (last - first))
        return points[:, 0] + 1j * points[:, 1]

    def _corners(self) -> Array:
        first, last = self._basis.domain
        inner = [knot for knot in self._basis.knots if first < knot < last]
        knots = (np.array([first, *inner, last]) - first) / (last - first)
        per_span = _CHORDS_PER_DEGREE * self._spline.degree
        steps = np.arange((len(knots) - 1) * per_span + 1) / per_span
        return np.interp(steps, range(len(knots)), knots)


def curve_of(element: Geometry | None) -> Curve | None:
    """None for a point, and for what is unknown."""
    if isinstance(element, Line):
        return StraightCurve(element)
    if isinstance(element, Circle):
        return RoundCurve(element)
    if isinstance(element, BSpline):
        return SplineCurve(element)
    return ConicCurve(element) if isinstance(element, Ellipse | Hyperbola | Parabola) else None


def projected(points: Array | complex, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The share of each chord that is nearest to its point, and the distance there."""
    along, offsets = ends - starts, points - starts
    shares = (offsets * along.conj()).real / (along.real**2 + along.imag**2 + TINY)
    shares = np.minimum(np.maximum(shares, 0.0), 1.0)
    return shares, np.abs(offsets - shares * along)


def as_vec(point: complex) -> Vec:
    return float(point.real), float(point.imag)
