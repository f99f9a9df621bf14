"""Constraints on directions: Parallel, Perpendicular, Tangent, Angle and Snell's law."""

import math
from collections.abc import Iterator

from .. import conic_forms, forms
from ..equations import Equation, Heading, MalformedError, Role, Writer, same_point
from ..geometry import BSpline, Circle, Ellipse, Line, Point
from ..model import CENTRE, END, H_AXIS, START, UNUSED, Alignment, Constraint, Ref
from ..versions import Change
from .dimensions import between_circles, line_beside
from .internal import knot_point
from .relations import square_to


def _along(writer: Writer, ref: Ref, *, from_end: bool = False) -> Heading:
    line = writer.shape(ref, Line)
    return Heading(forms.CHORD, line[2:] + line[:2] if from_end else line)


def _is_at_a_point(constraint: Constraint) -> bool:
    return bool(constraint.first.pos or constraint.second.pos or constraint.third.geo != UNUSED)


def _slides_on(writer: Writer, curve: Ref) -> bool:
    return isinstance(writer.element(curve), BSpline) and writer.has(Change.VIA_POINT_ALONG_SPLINE)


def _meeting(writer: Writer, constraint: Constraint) -> tuple[list[Equation], Heading, Heading]:
    """What makes two curves meet at a constraint's point, and their headings there."""
    first, second = constraint.first, constraint.second
    if constraint.third.geo == UNUSED:
        point = writer.point(first)
        if second.pos:
            other = writer.point(second)
            joint = list(same_point(point, other))
            return joint, writer.heading(first, point), writer.heading(second, other)
        joint, heading = writer.on_curve(point, second, Role.ON_CURVE)
        return joint, writer.heading(first, point), heading

    # Via a point, further constraints hold the point on the curves. Only on a spline does
    # Sketcher do so itself, since it needs the parameter.
    point, joint, headings = writer.point(constraint.third), [], []
    for curve in (first, second):
        if _slides_on(writer, curve):
            held, heading = writer.on_curve(point, curve, Role.ON_CURVE)
            joint += held
        else:
            heading = writer.heading(curve, point)
        headings.append(heading)
    return joint, headings[0], headings[1]


def _aligned_at_point(writer: Writer, constraint: Constraint, value: float) -> Iterator[Equation]:
    joint, a, b = _meeting(writer, constraint)
    role = Role.DIRECTION if joint else Role.WHOLE
    yield from joint
    if _is_locked(writer, constraint):
        # A Tangent stores its angle less a quarter turn, so that 0 is free to mean "not locked".
        stored = constraint.value + math.pi / 2 - value
        yield writer.angle(a, b, value + math.pi * (math.cos(stored - value) < 0), role, 0.0)
    else:
        yield writer.aligned(a, b, value, role)


def _is_locked(writer: Writer, constraint: Constraint) -> bool:
    """Whether the stored value says which of the two senses holds.

    Only of the sketch's own lines and arcs do we know which way they run for FreeCAD.
    """
    return bool(constraint.value) and all(
        ref.geo >= 0 and isinstance(writer.element(ref), Line | Circle)
        for ref in (constraint.first, constraint.second)
    )


def _line_first(writer: Writer, constraint: Constraint) -> tuple[Ref, Ref]:
    if isinstance(writer.element(constraint.first), Line):
        return constraint.first, constraint.second
    return constraint.second, constraint.first


def parallel(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    a, b = _along(writer, constraint.first), _along(writer, constraint.second)
    yield writer.aligned(a, b, 0.0, Role.WHOLE)


def is_on_points_and_line(constraint: Constraint) -> bool:
    """Whether a Perpendicular holds the line between two points square to a third element."""
    return bool(constraint.first.pos and constraint.second.pos) and constraint.third.geo != UNUSED


def perpendicular(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    if is_on_points_and_line(constraint) and writer.has(Change.PERPENDICULAR_POINTS):
        points = writer.point(constraint.first), writer.point(constraint.second)
        yield square_to(writer, *points, constraint.third, Role.WHOLE)
        return
    if _is_at_a_point(constraint):
        yield from _aligned_at_point(writer, constraint, math.pi / 2)
        return
    line, other = _line_first(writer, constraint)
    if isinstance(writer.element(other), Circle):
        yield writer.on_line(writer.point(Ref(other.geo, CENTRE)), line)
    else:
        yield writer.aligned(_along(writer, line), _along(writer, other), math.pi / 2, Role.WHOLE)


def tangent(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    if not _is_at_a_point(constraint):
        yield from _edges_tangent(writer, constraint)
    elif isinstance(writer.element(constraint.first), Point):
        yield from _tangent_at_knot(writer, constraint.first, constraint.second)
    else:
        yield from _aligned_at_point(writer, constraint, 0.0)


def _edges_tangent(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    first, second = _line_first(writer, constraint)
    other = writer.element(second)
    if not isinstance(writer.element(first), Line):
        gap = between_circles(writer, first, second, 0.0)
        if gap.form is forms.DIFFERENCE:
            circles = writer.shape(first, Circle) + writer.shape(second, Circle)
            gap = Equation(forms.CONCENTRIC_TOUCH, circles + writer.constants(writer.size))
        yield gap._replace(gain=0.0)
    elif isinstance(other, Line):
        yield writer.on_line(writer.point(Ref(second.geo, START)), first, Role.START_ON_LINE)
        yield writer.on_line(writer.point(Ref(second.geo, END)), first, Role.END_ON_LINE)
    elif isinstance(other, Ellipse):
        ellipse = writer.shape(second, Ellipse)
        line = writer.line_with_point_on_left(first, ellipse)
        yield Equation(conic_forms.ELLIPSE_LINE_GAP, ellipse + line)
    else:
        circle = writer.shape(second, Circle)
        yield Equation(forms.LINE_GAP, circle + line_beside(writer, constraint, first, circle))


def _tangent_at_knot(writer: Writer, knot: Ref, line: Ref) -> Iterator[Equation]:
    for tie in writer.variables.sketch.constraints:
        if tie.alignment == Alignment.BSplineKnotPoint and tie.first.geo == knot.geo:
            break
    else:
        raise MalformedError(knot)
    point = writer.point(knot)
    if line.pos:
        yield from same_point(point, writer.point(line))
    else:
        yield writer.on_line(point, line, Role.ON_CURVE)
    yield writer.aligned(knot_point(writer, tie)[1], _along(writer, line), 0.0, Role.DIRECTION)


def angle(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    first, second = constraint.first, constraint.second
    joint: list[Equation] = []
    if constraint.third.geo != UNUSED:
        joint, a, b = _meeting(writer, constraint)
        if _slides_on(writer, second) and not _slides_on(writer, first):
            a, b = b, a  # Sketcher measures from the spline
    elif second.geo != UNUSED:
        a = _along(writer, first, from_end=bool(second.pos) and first.pos == END)
        b = _along(writer, second, from_end=second.pos == END)
    elif isinstance(writer.element(first), Line):
        a, b = _along(writer, Ref(H_AXIS)), _along(writer, first)
    else:
        centre, ends = writer.shape(first, Circle)[:2], writer.ends(first)
        a, b = Heading(forms.CHORD, centre + ends[:2]), Heading(forms.CHORD, centre + ends[2:])
    yield from joint
    yield writer.angle(a, b, constraint.value, Role.DIRECTION if joint else Role.WHOLE, 1.0)


def snells_law(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    first, second = constraint.first, constraint.second
    point = writer.point(first)
    rays = writer.heading(first, point), writer.heading(second, point)
    boundary = writer.heading(constraint.third, point)
    # Light runs into the point along the first ray and out of it along the second.
    turns = (
        rays[0].turn - boundary.turn + math.pi * (first.pos == START),
        rays[1].turn - boundary.turn + math.pi * (second.pos == END),
    )
    if not constraint.value:  # FreeCAD divides by the ratio, so nothing can meet it
        yield Equation(forms.COORDINATE, writer.constants(0.0), writer.size)
        return
    slots = rays[0].slots + rays[1].slots + boundary.slots
    form = forms.refraction(rays[0].form, rays[1].form, boundary.form)
    yield Equation(form, slots + writer.constants(*turns, constraint.value))
