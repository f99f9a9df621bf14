"""Which half of a Coincident to keep, where the sketch implies the other.

The rest of the sketch holds the two points together along one direction. A replacement holds them
along another, and fails when edits have turned the two into one. So the best is square to the
implied direction, and better still turns with the sketch, as a line does and the axes do not.
"""

from ...numerics.tolerances import SIGNIFICANT
from ...sketch.geometry import Line
from ...sketch.model import CENTRE, END, H_AXIS, START, V_AXIS, Constraint, Kind, Ref, Sketch
from ...sketch.outline import location
from .edits import Edit
from .intent import Intent
from .weakening import one_coordinate

#: What it is worth to turn with the sketch, beside the sine of the angle that is to spare.
_TURNS_ALONG = 0.4


def lasting_halves(intent: Intent, number: int, implied: complex) -> list[Edit]:
    """The replacements of a Coincident, those that outlast the largest edits first."""
    sketch = intent.sketch
    joint = sketch.constraints[number - 1]
    halves = one_coordinate(sketch, joint.first, joint.second)
    edits = [Edit("remove", (number,), (half,)) for half in halves]
    implied /= abs(implied)
    if min(abs(implied.real), abs(implied.imag)) > SIGNIFICANT:
        edits += _on_joined_lines(intent, number)

    def worth(edit: Edit) -> float:
        (half,) = edit.add
        spare = abs((_normal(sketch, half).conjugate() * implied).imag)
        is_on_curve = half.kind == Kind.PointOnObject and half.second.geo not in (H_AXIS, V_AXIS)
        turns = is_on_curve and spare > _TURNS_ALONG
        return round(spare + _TURNS_ALONG * turns, 3)

    return sorted(edits, key=worth, reverse=True)


def _on_joined_lines(intent: Intent, number: int) -> list[Edit]:
    """Either point on a line that other joints end at the other point."""
    joint = intent.sketch.constraints[number - 1]
    return [
        Edit("remove", (number,), (Constraint(Kind.PointOnObject, point, Ref(end.geo)),), using)
        for point, other in (joint.refs, joint.refs[::-1])
        for end, using in intent.joined(other, {number}).items()
        if using and point.geo >= 0 and end.geo != point.geo and end.pos in (START, END)
        if isinstance(intent.sketch.element(end.geo), Line)
    ]


def _normal(sketch: Sketch, half: Constraint) -> complex:
    """The direction along which a half holds its point."""
    if half.kind != Kind.PointOnObject:
        return 1j if half.kind == Kind.Horizontal else 1
    curve = sketch.element(half.second.geo)
    if isinstance(curve, Line):
        normal = 1j * (complex(*curve.end) - complex(*curve.start))
    else:
        places = (
            location(sketch, ref) or (0, 0) for ref in (half.first, Ref(half.second.geo, CENTRE))
        )
        point, centre = (complex(*place) for place in places)
        normal = point - centre
    return normal / (abs(normal) or 1.0)
