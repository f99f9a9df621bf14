"""InternalAlignment: the axes, foci, poles and knots that Sketcher exposes as geometry."""

import math
from collections.abc import Iterable, Iterator

from ...numerics.measures import Form
from ...numerics.tolerances import SIGNIFICANT
from .. import conic_forms, forms
from ..equations import Equation, Heading, MalformedError, Role, Writer, same_point
from ..geometry import BSpline, Circle, Ellipse, Hyperbola, Line, Parabola, Point
from ..model import Alignment, Constraint

_Conic = type[Ellipse] | type[Hyperbola]
_Place = tuple[float, float]
#: The two ends of each axis, in multiples of the major and the minor radius.
_AXES: dict[Alignment, tuple[_Conic, _Place, _Place]] = {
    Alignment.EllipseMajorDiameter: (Ellipse, (1, 0), (-1, 0)),
    Alignment.EllipseMinorDiameter: (Ellipse, (0, 1), (0, -1)),
    Alignment.HyperbolaMajor: (Hyperbola, (1, 0), (-1, 0)),
    Alignment.HyperbolaMinor: (Hyperbola, (1, 1), (1, -1)),
}
_FOCI: dict[Alignment, tuple[_Conic, _Place]] = {
    Alignment.EllipseFocus1: (Ellipse, (1, -1)),
    Alignment.EllipseFocus2: (Ellipse, (-1, -1)),
    Alignment.HyperbolaFocus: (Hyperbola, (1, 1)),
}


def _at_landmark(landmark: tuple[Form, Form], slots: tuple[int, ...]) -> list[Equation]:
    return [Equation(landmark[0], slots, 0.0, Role.X), Equation(landmark[1], slots, 0.0, Role.Y)]


def _axis(writer: Writer, constraint: Constraint) -> list[Equation]:
    kind, *places = _AXES[constraint.alignment]
    line, conic = writer.shape(constraint.first, Line), writer.shape(constraint.second, kind)
    one, other = (conic + writer.constants(*place) for place in places)
    choices = [
        _at_landmark(conic_forms.AXIS_POINT, line[:2] + start)
        + _at_landmark(conic_forms.AXIS_POINT, line[2:] + end)
        for start, end in ((one, other), (other, one))
    ]
    return min(choices, key=lambda rows: sum(float(writer.drawn(*row[:2])) ** 2 for row in rows))


def _focus(writer: Writer, constraint: Constraint) -> Iterable[Equation]:
    kind, constants = _FOCI[constraint.alignment]
    point, conic = writer.shape(constraint.first, Point), writer.shape(constraint.second, kind)
    element = writer.element(constraint.second)
    if not (isinstance(element, Ellipse) and conic_forms.is_round(element)):
        return _at_landmark(conic_forms.FOCUS, point + conic + writer.constants(*constants))
    others = (each for each in writer.variables.sketch.constraints if each is not constraint)
    if any(ref.geo == constraint.first.geo for c in others if c.in_force for ref in c.refs):
        return [
            Equation(conic_forms.ROUND_FOCUS, point + conic, 0.0, Role.MAJOR),
            Equation(forms.OFFSET, point + conic[:4], 0.0, Role.MINOR),
        ]
    # A focus that nothing else uses must not tie the radii together, so it rides on the centre.
    # FreeCAD leaves it a little off, and that counts as in its place.
    is_near = writer.gap(point, conic) <= SIGNIFICANT * element.major
    return [
        row._replace(value=is_near * float(writer.drawn(row.form, row.slots)))
        for row in same_point(conic, point)
    ]


def focal_distances(writer: Writer) -> Iterator[tuple[int, Equation]]:
    """For each ellipse without a focus, the equation that keeps its minor axis the shorter."""
    sketch = writer.variables.sketch
    for geo, element in enumerate(sketch.geometry):
        if not isinstance(element, Ellipse) or element.minor >= element.major:
            continue
        ties = (each for each in sketch.constraints if each.alignment in _FOCI and each.in_force)
        if not conic_forms.is_round(element) and all(tie.second.geo != geo for tie in ties):
            slot = writer.variables.add(math.sqrt(element.major**2 - element.minor**2), free=True)
            yield geo, Equation(conic_forms.FOCAL_DISTANCE, (*writer.variables.shapes[geo], slot))


def knot_point(writer: Writer, constraint: Constraint) -> tuple[list[Equation], Heading]:
    """The equations that hold a point at a spline's knot, and the spline's heading there."""
    writer.shape(constraint.second, BSpline)
    knots = writer.variables.bases[constraint.second.geo].knots
    if not 0 <= constraint.alignment_index < len(knots):
        raise MalformedError(constraint.second)
    x, y = writer.shape(constraint.first, Point)
    knot = knots[constraint.alignment_index]
    return writer.on_spline((x, y), constraint.second.geo, knot, sliding=False)


def alignment(writer: Writer, constraint: Constraint) -> Iterator[Equation]:
    helper, curve, target = constraint.first, constraint.second, constraint.alignment
    if target in _AXES:
        yield from _axis(writer, constraint)
    elif target in _FOCI:
        yield from _focus(writer, constraint)
    elif target == Alignment.ParabolaFocus:
        yield from same_point(writer.shape(helper, Point), writer.shape(curve, Parabola)[2:])
    elif target == Alignment.ParabolaFocalAxis:
        line, parabola = writer.shape(helper, Line), writer.shape(curve, Parabola)
        yield from same_point(line, parabola)
        yield from same_point(line[2:], parabola[2:])
    elif target == Alignment.BSplineKnotPoint:
        yield from knot_point(writer, constraint)[0]
    elif target == Alignment.BSplineControlPoint and constraint.alignment_index >= 0:
        circle = writer.shape(helper, Circle)
        pole = writer.shape(curve, BSpline)[3 * constraint.alignment_index :][:3]
        if not pole:
            raise MalformedError(curve)
        yield from same_point(circle, pole)
        yield Equation(forms.DIFFERENCE, (circle[2], pole[2]), 0.0, Role.WEIGHT)
    else:
        raise MalformedError(curve)
