"""The dimensions that a designer would choose from, in the order of choosing."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise

from ...sketch.model import START
from ..report import NewConstraint
from .drawing import Drawing
from .pins import at_coordinate
from .relations import is_slanted

#: A corner flatter or sharper than this is a poor place for an angle.
_LEAST_CORNER = math.radians(10)


def dimensions(drawing: Drawing) -> Iterator[NewConstraint]:
    """Sizes first, then angles, then places."""
    moving = drawing.moving
    for circle in drawing.rounds:
        if circle.geo in moving and circle.span is None:
            yield ("Diameter", circle.geo, 2 * circle.radius)
        elif circle.geo in moving:
            yield ("Radius", circle.geo, circle.radius)
    yield from (("Weight", c.geo, c.radius) for c in drawing.weights if c.geo in moving)

    lines = [line for line in drawing.lines if line.geo in moving]
    # Construction lines usually follow the profile, and not the other way round.
    lines.sort(
        key=lambda line: (drawing.sketch.geometry[line.geo].construction, is_slanted(drawing, line))
    )
    yield from (("Distance", line.geo, abs(line.chord)) for line in lines)
    yield from _corners(drawing)
    yield from (
        ("Angle", line.geo, cmath.phase(line.chord)) for line in lines if is_slanted(drawing, line)
    )

    holes = {circle.geo for circle in drawing.rounds if circle.span is None}
    joints = [joint for joint in drawing.joints if joint.moves]
    joints.sort(key=lambda j: (j.ref.geo not in holes, round(abs(j.at) / drawing.size, 6)))
    for joint in joints:
        yield at_coordinate(joint.ref, 0, joint.at.real, drawing.tolerance)
        yield at_coordinate(joint.ref, 1, joint.at.imag, drawing.tolerance)


def _corners(drawing: Drawing) -> Iterator[NewConstraint]:
    """The angle at each corner of which a side is slanted, measured inside the corner."""
    lines = {line.geo: line for line in drawing.lines}
    for joint in drawing.joints:
        for a, b in pairwise(ref for ref in joint.refs if ref.geo in lines):
            sides = lines[a.geo], lines[b.geo]
            if drawing.any_moves(a.geo, b.geo) and any(is_slanted(drawing, s) for s in sides):
                sense = 1 if (a.pos == START) == (b.pos == START) else -1
                angle = cmath.phase(sense * sides[1].chord / sides[0].chord)
                if _LEAST_CORNER < abs(angle) < math.pi - _LEAST_CORNER:
                    yield ("Angle", *a, *b, angle) if angle > 0 else ("Angle", *b, *a, -angle)
