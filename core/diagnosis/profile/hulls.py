"""Quick proofs, from their convex hulls, that curves do not meet. A failed proof says nothing."""

from collections.abc import Sequence
from itertools import pairwise

from ...sketch.curves import Curve


def meet_only_at_joint(a: Curve, b: Curve, joint: tuple[float, float], tolerance: float) -> bool:
    """Whether a line through their one joint, given by the share of each, has one on each side."""
    if not (a.hull and b.hull):
        return False
    own = a.hull[::-1] if joint[0] else a.hull
    other = b.hull[::-1] if joint[1] else b.hull
    at = own[0]
    ahead, behind = own[-1] - at, other[-1] - at
    across = (ahead * abs(behind) - behind * abs(ahead)).conjugate()
    margin = 2 * tolerance * abs(across)
    if len(own) == len(other) == 2:
        return (ahead * across).real > margin and (behind * across).real < -margin
    return (
        min(_reaches(own[1:], at, across)) > margin
        and max(_reaches(other[1:], at, across)) < -margin
    )


def lie_apart(a: Curve, b: Curve, tolerance: float) -> bool:
    """Whether a line along or across one of their chords passes between them."""
    for along in (a.end - a.start, b.end - b.start) if a.hull and b.hull else ():
        for across in (1j * along.conjugate(), along.conjugate()):
            own, other = _reaches(a.hull, a.start, across), _reaches(b.hull, a.start, across)
            if max(min(own) - max(other), min(other) - max(own)) > 2 * tolerance * abs(across):
                return True
    return False


def only_advances(curve: Curve) -> bool:
    """Whether a spline never turns back along its chord, as none does if its poles do not."""
    reaches = _reaches(curve.hull, curve.start, (curve.end - curve.start).conjugate())
    return bool(reaches) and all(a < b for a, b in pairwise(reaches))


def _reaches(points: Sequence[complex], origin: complex, across: complex) -> list[float]:
    return [((point - origin) * across).real for point in points]
