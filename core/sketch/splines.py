"""B-splines: their points, and the forms that tie a point or a heading to them."""

import math
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from ..numerics.measures import Form
from .geometry import BSpline

_SAMPLES_PER_SPAN = 24
#: A point that slides on a spline depends on the poles of this many spans to either side.
_SPARE_SPANS = 3


class SplinePlace(NamedTuple):
    """Forms near one parameter. All take the parameter, then each of ``poles`` and its weight."""

    poles: list[int]
    #: The x and the y of a further, first argument, less those of the spline's point.
    coordinates: tuple[Form, Form]
    heading: Form


class SplineBasis:
    """The basis functions of a spline, over a parameter rescaled to behave like a length."""

    def __init__(self, spline: BSpline) -> None:
        self._spline = spline
        polygon = sum(map(math.dist, spline.poles, spline.poles[1:])) or 1.0
        stretch = polygon / (spline.knots[-1] - spline.knots[0])
        self.knots = [(knot - spline.knots[0]) * stretch for knot in spline.knots]
        self._flat = self._flat_knots()
        self.domain = float(self._flat[spline.degree]), float(self._flat[-spline.degree - 1])

    def _flat_knots(self) -> Array:
        spline = self._spline
        if not spline.periodic:
            return np.repeat(self.knots, spline.multiplicities)
        period = np.repeat(self.knots[1:], spline.multiplicities[1:])
        laps, index = np.divmod(
            np.arange(-spline.degree - 1, len(period) + spline.degree), len(period)
        )
        return period[index] + laps * self.knots[-1]

    def _blend(self, coefficients: Array, parameters: Array, order: int = 0) -> Array:
        """Sum one row of coefficients per pole with the basis functions, or their derivatives."""
        from scipy.interpolate import BSpline as Piecewise  # slow to import, and rarely needed

        spline = self._spline
        if order > spline.degree:
            return np.zeros(parameters.shape + coefficients.shape[1:])
        wrapped = np.arange(len(self._flat) - spline.degree - 1) % len(spline.poles)
        beyond = "periodic" if spline.periodic else True
        curve = Piecewise.construct_fast(self._flat, coefficients[wrapped], spline.degree, beyond)
        return curve(parameters, order)

    def _lifted(self, parameters: Array) -> Array:
        """The spline's points times their weights, and those weights."""
        weights = np.array(self._spline.weights, dtype=float)[:, None]
        return self._blend(np.hstack([self._spline.poles * weights, weights]), parameters)

    def points(self, parameters: Array) -> Array:
        """The spline's points, one row for each parameter."""
        lifted = self._lifted(parameters)
        return lifted[:, :2] / lifted[:, 2:]

    def part(self, low: float, high: float) -> BSpline:
        """The same curve between two shares of the domain, clamped. A periodic one may pass 1."""
        from scipy.interpolate import make_interp_spline  # slow to import, and rarely needed

        spline, (first, last) = self._spline, self.domain
        start, end = (first + share * (last - first) for share in (low, high))
        counts = dict(zip(self.knots, spline.multiplicities, strict=True))
        if spline.periodic:
            counts |= {knot + self.knots[-1]: count for knot, count in counts.items()}
        margin = 1e-9 * (last - first)
        inner = {knot: n for knot, n in counts.items() if start + margin < knot < end - margin}
        counts = {start: spline.degree + 1, **inner, end: spline.degree + 1}
        flat = np.repeat(list(counts), list(counts.values()))
        # The part is a spline on these knots, so its values at Greville's sites determine it.
        sites = np.convolve(flat[1:-1], np.ones(spline.degree), "valid") / spline.degree
        sites = sites.clip(start, end)
        lifted = make_interp_spline(sites, self._lifted(sites), spline.degree, flat).c
        return replace(
            spline,
            poles=tuple((x / weight, y / weight) for x, y, weight in lifted.tolist()),
            weights=tuple(lifted[:, 2].round(13).tolist()),
            knots=tuple((knot - start) / (end - start) for knot in counts),
            multiplicities=tuple(counts.values()),
            periodic=False,
        )

    def samples(self) -> Array:
        """Parameters close enough together to draw the spline by."""
        return np.linspace(*self.domain, _SAMPLES_PER_SPAN * (len(self.knots) - 1) + 1)

    def nearest(self, point: tuple[float, float]) -> float:
        """The parameter of the spline's point that is nearest to ``point``."""
        parameters = self.samples()
        for _ in range(14):
            best = int(np.argmin(np.hypot(*(self.points(parameters) - point).T)))
            around = parameters[max(best - 1, 0) : best + 2]
            parameters = np.linspace(around[0], around[-1], 17)
        return float(parameters[8])

    def place(self, parameter: float, *, sliding: bool) -> SplinePlace:
        spline = self._spline
        count, spare = len(spline.poles), _SPARE_SPANS * spline.degree if sliding else 0
        last_span = len(self._flat) - spline.degree - 2
        span = int(np.searchsorted(self._flat, parameter, side="right")) - 1
        span = min(max(span, spline.degree), last_span)
        window = range(span - spline.degree - spare, span + spare + 1)
        poles = sorted({i % count for i in window if spline.periodic or 0 <= i < count})
        selection = np.zeros((count, len(poles)))
        selection[poles, range(len(poles))] = 1.0

        @lru_cache(maxsize=8)  # a solver asks for the same parameter again and again
        def shares_at(order: int, at: bytes) -> Array:
            return self._blend(selection, np.frombuffer(at), order).T

        def lifted(order: int, at: Array, *controls: Array) -> tuple[Array, Array]:
            key, shape = at.real.tobytes(), (len(poles), *at.shape)
            shares = shares_at(order, key).reshape(shape)
            if at.dtype.kind == "c":
                shares = shares + 1j * at.imag * shares_at(order + 1, key).reshape(shape)
            weights = shares * np.array(controls[1::2])
            return (weights[:, None] * np.array(controls[::2])).sum(axis=0), weights.sum(axis=0)

        def coordinate(axis: int) -> Form:
            def measure(point: Array, *arguments: Array) -> Array:
                moment, weight = lifted(0, *arguments)
                return point[axis] - moment[axis] / weight

            return Form("ps" + "pw" * len(poles), measure)

        def heading(*arguments: Array) -> Array:
            (moment, weight), (d_moment, d_weight) = lifted(0, *arguments), lifted(1, *arguments)
            return d_moment * weight - moment * d_weight

        coordinates = coordinate(0), coordinate(1)
        return SplinePlace(poles, coordinates, Form("s" + "pw" * len(poles), heading))
