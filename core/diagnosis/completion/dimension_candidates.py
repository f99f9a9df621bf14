"""The dimensions that a designer would choose from, in the order of choosing."""

import cmath
import math
from collections.abc import Iterator

from ...sketch.model import CENTRE, Ref
from ..freedom.pins import at_coordinate
from ..report import NewConstraint
from .features import Features

#: A corner flatter or sharper than this is a poor place for an angle.
_LEAST_CORNER = math.radians(10)


def dimensions(features: Features) -> Iterator[NewConstraint]:
    """Sizes first, then angles, then places."""
    moving = features.moving
    for circle in features.rounds:
        if circle.geo in moving and circle.span is None:
            yield ("Diameter", circle.geo, 2 * circle.radius)
        elif circle.geo in moving:
            yield ("Radius", circle.geo, circle.radius)
    yield from (("Weight", c.geo, c.radius) for c in features.weights if c.geo in moving)

    lines = [line for line in features.lines if line.geo in moving]
    # Construction lines usually follow the profile, and not the other way round.
    lines.sort(
        key=lambda line: (
            features.sketch.geometry[line.geo].construction,
            features.is_slanted(line.chord),
        )
    )
    yield from (("Distance", line.geo, abs(line.chord)) for line in lines)
    for a, b, ratio in features.corners():
        angle = cmath.phase(ratio)
        if _LEAST_CORNER < abs(angle) < math.pi - _LEAST_CORNER:
            yield ("Angle", *a, *b, angle) if angle > 0 else ("Angle", *b, *a, -angle)
    yield from (
        ("Angle", line.geo, cmath.phase(line.chord))
        for line in lines
        if features.is_slanted(line.chord)
    )

    # Holes and slots are placed by their centres, and the rest by the vertex nearest the origin.
    spans = {Ref(each.geo, CENTRE): each.span or (0.0, math.tau) for each in features.rounds}
    centres = {ref for ref, (start, end) in spans.items() if end - start > 0.99 * math.pi}
    # Block will hold the ends of a bare spline. Coordinates on hundreds of them would also slow
    # FreeCAD's solver from one second to half a minute.
    joints = [
        joint
        for joint in features.joints
        if joint.moves and features.bare_splines.isdisjoint(ref.geo for ref in joint.refs)
    ]
    joints.sort(key=lambda j: (centres.isdisjoint(j.refs), round(abs(j.at) / features.size, 6)))
    for joint in joints:
        yield at_coordinate(joint.ref, 0, joint.at.real, features.tolerance)
        yield at_coordinate(joint.ref, 1, joint.at.imag, features.tolerance)
