"""Where conics and splines meet: on their polylines first, and then on ever shorter chords."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...numerics.arrays import Array
from ...numerics.tolerances import SIGNIFICANT, TINY
from ...sketch.curves import FINER, Box, Curve, Polyline, projected
from .box_tree import overlapping

#: The point, the share of each curve, and whether they are tangent there.
_Found = tuple[complex, float, float, bool]
#: Curves that all but coincide are looked at closely in this many places only.
_MOST_CLOSE_LOOKS = 64
#: Each refinement shortens the chords severalfold, so this many reach the limit of rounding.
_MOST_REFINEMENTS = 16
#: The next look reaches so many chords to either side of the nearest place.
_AROUND = np.array([-2, 2])
#: Up to so many pairs of chords, all are compared.
_FEW_PAIRS = 2000
#: Chords count as neighbours while the way between them is within so many tolerances.
_NEIGHBOURING = 100
#: Refinement ends when the chords follow the curves to within the tolerance divided by this.
_FINER_THAN_TOLERANCE = 100
#: Chords at an angle with a smaller sine than this are parallel.
_LEAST_SINE = 1e-9


def approaches(
    a: Curve, b: Curve, known: Sequence[complex], tolerance: float, slack: float
) -> Iterator[_Found]:
    """The places where two curves come within the tolerance. One may be given several times.

    Chords that both end within ``slack`` of the same ``known`` point are not compared.
    """
    own = _chords_in(a.polyline, b.box, tolerance)
    others = _chords_in(b.polyline, a.box, tolerance) if len(own) else own
    if not len(others):
        return
    if len(own) * len(others) <= _FEW_PAIRS:
        first, second = own.repeat(len(others)), np.tile(others, len(own))
    else:
        boxes = np.vstack([_boxes(a.polyline)[own], _boxes(b.polyline)[others]])
        low, high = np.array(overlapping(boxes, tolerance), dtype=int).reshape(-1, 2).T
        is_mixed = (low < len(own)) & (high >= len(own))
        first, second = own[low[is_mixed]], others[high[is_mixed] - len(own)]
    for point in known:
        kept = ~(_end_at(a, point, slack)[first] & _end_at(b, point, slack)[second])
        first, second = first[kept], second[kept]
    yield from _refined(a, b, first, second, tolerance)


def self_approaches(curve: Curve, tolerance: float) -> Iterator[_Found]:
    """The places where a curve comes within the tolerance of a distant part of itself."""
    points = curve.polyline.points
    steps = points[1:] - points[:-1]
    if ((steps * (curve.end - curve.start).conjugate()).real > 0).all():
        return
    pairs = overlapping(_boxes(curve.polyline), tolerance)
    first, second = np.array(pairs, dtype=int).reshape(-1, 2).T
    # Repeated poles make chords of no length, so neighbours are told by the way between them.
    way = np.concatenate([[0.0], np.abs(steps).cumsum()])
    between = way[second] - way[first + 1]
    if abs(curve.end - curve.start) <= SIGNIFICANT * curve.length:
        between = np.minimum(between, way[-1] - way[second + 1] + way[first])
    kept = between > SIGNIFICANT * curve.length / len(steps) + _NEIGHBOURING * tolerance
    yield from _refined(curve, curve, first[kept], second[kept], tolerance)


def _boxes(polyline: Polyline) -> Array:
    """The bounding box of each chord, widened by how far the curve bulges from it."""
    _, points, bulges = polyline
    corners = np.column_stack([points.real, points.imag])
    lows, highs = np.minimum(corners[:-1], corners[1:]), np.maximum(corners[:-1], corners[1:])
    return np.hstack([lows - bulges[:, None], highs + bulges[:, None]])


def _chords_in(polyline: Polyline, box: Box, margin: float) -> Array:
    """The indices of the chords whose part of the curve may come within ``margin`` of a box."""
    _, points, bulges = polyline
    left, bottom, right, top = box
    middles = (points[:-1] + points[1:] - complex(left + right, bottom + top)) / 2
    halves = (points[1:] - points[:-1]) / 2
    beside = np.abs(middles.real) - np.abs(halves.real) - (right - left) / 2
    above = np.abs(middles.imag) - np.abs(halves.imag) - (top - bottom) / 2
    return np.flatnonzero(np.maximum(beside, above) <= bulges + margin)


def _end_at(curve: Curve, point: complex, slack: float) -> Array:
    """For each chord of a curve, whether it has an end within ``slack`` of a point."""
    is_there = np.abs(curve.polyline.points - point) <= slack
    return is_there[:-1] | is_there[1:]


def _refined(a: Curve, b: Curve, first: Array, second: Array, tolerance: float) -> Iterator[_Found]:
    """The meetings on pairs of chords, given by their indices. The nearest pairs come first."""
    if not len(first):
        return
    distances = _between_chords(a.polyline, b.polyline, first, second)[0]
    reach = a.polyline.bulges[first] + b.polyline.bulges[second] + tolerance
    near = np.flatnonzero(distances <= reach)
    for index in near[distances[near].argsort(kind="stable")][:_MOST_CLOSE_LOOKS]:
        own = a.polyline.shares[first[index] : first[index] + 2]
        other = b.polyline.shares[second[index] : second[index] + 2]
        yield from _closest(a, b, own, other, tolerance, may_split=True)


def _closest(
    a: Curve, b: Curve, own: Array, other: Array, tolerance: float, *, may_split: bool
) -> Iterator[_Found]:
    """Where two short stretches meet, each given by its first and last share.

    They are sampled ever more finely around their nearest place. With ``may_split``, two crossings
    in the first sample are followed apart.
    """
    first, second = np.divmod(np.arange((len(FINER) - 1) ** 2), len(FINER) - 1)
    near_a, near_b = own, other
    for _ in range(_MOST_REFINEMENTS):
        one = a.sampled(near_a[0] + FINER * (near_a[1] - near_a[0]))
        two = b.sampled(near_b[0] + FINER * (near_b[1] - near_b[0]))
        distances, along_a, along_b = _between_chords(one, two, first, second)
        best = int(distances.argmin())
        bulge = one.bulges.max() + two.bulges.max()
        if distances[best] > bulge + tolerance:
            return
        step_a, step_b = one.shares[1] - one.shares[0], two.shares[1] - two.shares[0]
        shares_a = one.shares[first] + along_a * step_a
        shares_b = two.shares[second] + along_b * step_b
        if may_split and len(crossings := np.flatnonzero(distances == 0)) == 2:
            for index in crossings:
                near_a = (shares_a[index] + step_a * _AROUND / 2).clip(*own)
                near_b = (shares_b[index] + step_b * _AROUND / 2).clip(*other)
                yield from _closest(a, b, near_a, near_b, tolerance, may_split=False)
            return
        may_split = False
        share_a, share_b = float(shares_a[best]), float(shares_b[best])
        # A straight spline has no bulge, but its shares are not in proportion to its length.
        error = max(bulge, abs(a.at(share_a) - b.at(share_b)) - distances[best])
        if error < tolerance / _FINER_THAN_TOLERANCE:
            break
        near_a = (share_a + step_a * _AROUND).clip(*own)
        near_b = (share_b + step_b * _AROUND).clip(*other)
    turn = np.diff(one.points)[first[best]] * np.diff(two.points)[second[best]].conjugate()
    yield a.at(share_a), share_a, share_b, bool(abs(turn.imag) <= SIGNIFICANT * abs(turn))


def _between_chords(
    a: Polyline, b: Polyline, first: Array, second: Array
) -> tuple[Array, Array, Array]:
    """For pairs of chords: their distance, and the share of each at which they have it."""
    p, q, r, s = a.points[first], a.points[first + 1], b.points[second], b.points[second + 1]
    shares, distances = projected(
        np.array([p, q, r, s]), np.array([r, r, p, p]), np.array([s, s, q, q])
    )
    which, pairs = distances.argmin(axis=0), np.arange(len(first))
    along_a = np.where(which < 2, which, shares[which, pairs])
    along_b = np.where(which < 2, shares[which, pairs], which - 2)
    side_p, side_q = (((end - r) * (s - r).conj()).imag for end in (p, q))
    side_r, side_s = (((end - p) * (q - p).conj()).imag for end in (r, s))
    # On one line, the sides are mere rounding.
    is_askew = np.abs(side_p - side_q) > _LEAST_SINE * np.abs(q - p) * np.abs(s - r)
    cross = is_askew & (side_p * side_q < 0) & (side_r * side_s < 0)
    return (
        np.where(cross, 0.0, distances[which, pairs]),
        np.where(cross, side_p / (side_p - side_q + TINY), along_a),
        np.where(cross, side_r / (side_r - side_s + TINY), along_b),
    )
