"""Documents with parameters, as data, and as the files that FreeCAD would save."""

import math
from dataclasses import replace

from freecad_rigidity import read
from freecad_rigidity.core.diagnosis import parameter_ranges
from freecad_rigidity.core.sketch.geometry import Circle
from tests.builder import Builder
from tests.reading import samples


def triangle(expression, side=50.0):
    """Sides of 30 and 40 mm, and a third that is drawn 50 mm long. It is constraint 8."""
    b = Builder()
    b.path((0, 0), (30, 0), (30, 40), closed=True)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Horizontal", 0)
    b.add("Distance", 0, 30.0)
    b.add("Distance", 1, 40.0)
    b.add("Distance", 2, side, expression=expression)
    return b


def plate(expression, width=32.0, drawn=None):
    """A rectangle on the origin. Its height is constraint 10, and its width 11."""
    b = Builder()
    b.rectangle(0, 0, drawn or width, 12)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Distance", 1, 12.0)
    b.add("Distance", 0, width, expression=expression)
    return b


def disc(expression, radius=5.0):
    b = Builder()
    b.circle((0, 0), radius)
    b.add("Coincident", 0, 3, -1, 1)
    b.add("Radius", 0, radius, expression=expression)
    return b


def s_bend(expression, rise):
    """Two like arcs lead from one level line to another, drawn 6 mm higher by constraint 10."""
    b = Builder()
    run, radius = 12.0, 7.5
    turn = math.asin(run / 2 / radius)
    b.line((-10, 0), (0, 0))
    b.circle((0, radius), radius, (-math.pi / 2, turn - math.pi / 2))
    b.circle((run, 6 - radius), radius, (math.pi / 2, math.pi / 2 + turn))
    b.line((run, 6), (run + 10, 6))
    b.add("Coincident", 0, 2, -1, 1)
    b.add("Horizontal", 0)
    b.add("Distance", 0, 10.0)
    b.add("Tangent", 0, 2, 1, 1, value=-math.pi / 2)
    b.add("Tangent", 1, 2, 2, 2, value=math.pi / 2)
    b.add("Tangent", 2, 1, 3, 1, value=math.pi / 2)
    b.add("Horizontal", 3)
    b.add("Distance", 3, 10.0)
    b.add("Equal", 1, 2)
    b.add("DistanceY", 3, 1, rise, expression=expression)
    b.add("DistanceX", 3, 1, run)
    return b


def ramp(expression, *, reference=2):
    """A right triangle whose height, constraint 8, may read the reference ``slope``."""
    b = Builder()
    b.path((0, 0), (30, 0), (30, 16), closed=True)
    b.add("Coincident", 0, 1, -1, 1)
    b.add("Horizontal", 0)
    b.add("Vertical", 1)
    b.add("Distance", 0, 30.0)
    b.add("Distance", 1, 16.0, expression=expression)
    b.add("Distance", reference, {0: 30.0, 2: 34.0}[reference], name="slope", driving=False)
    return b


def changed(builder, number, **fields):
    builder.constraints[number - 1] = replace(builder.constraints[number - 1], **fields)
    return builder


def _curve(element):
    if not isinstance(element, Circle):
        return samples.line(*element.start, *element.end)
    place = {"CenterX": element.centre[0], "CenterY": element.centre[1], "Radius": element.radius}
    if element.span is None:
        return samples.conic("Circle", **place)
    start, end = element.span
    return samples.conic("ArcOfCircle", **place, StartAngle=start, EndAngle=end)


def _row(each):
    return samples.constraint(
        each.kind,
        each.first,
        each.second,
        Value=each.value,
        Name=each.name,
        IsDriving=int(each.driving),
    )


def _property(name, type_name, content):
    return samples.tag("Property", content, name=name, type=type_name)


def _object(name, *properties):
    return samples.tag("Object", samples.tag("Properties", "".join(properties)), name=name)


def sketch(name, builder, takes_from=None):
    rows = builder.constraints
    bindings = [
        (f"Constraints[{i}]", row.expression) for i, row in enumerate(rows) if row.expression
    ]
    curves = samples.listing("GeometryList", list(map(_curve, builder.geometry)))
    properties = [
        _property("Geometry", "", curves),
        _property("Constraints", "", samples.listing("ConstraintList", list(map(_row, rows)))),
        _property("ExpressionEngine", "", _engine(bindings)),
        _property("Placement", "", samples.placement()),
    ]
    if takes_from:
        lines = [samples.line(), samples.line(0, 0, 0, 1), *map(_curve, builder.external)]
        link = samples.tag("Link", obj=takes_from, sub="Edge1")
        properties.append(_property("ExternalGeo", "", samples.listing("GeometryList", lines)))
        properties.append(_property("ExternalGeometry", "", samples.listing("LinkSubList", [link])))
    return name, _object(name, *properties), [takes_from] if takes_from else []


def _engine(bindings):
    entries = [samples.tag("Expression", path=path, expression=text) for path, text in bindings]
    return samples.listing("ExpressionEngine", entries)


def sheet(label="Sheet", **contents):
    """The cells A1, A2 and so on, by their aliases."""
    cells = [
        samples.tag("Cell", address=f"A{row}", alias=alias, content=content)
        for row, (alias, content) in enumerate(contents.items(), 1)
    ]
    named = _property("Label", "", samples.tag("String", value=label))
    return (
        "Sheet",
        _object("Sheet", named, _property("cells", "", samples.tag("Cells", "".join(cells)))),
        [],
    )


def var_set(**numbers):
    """Each property is given as its type and value."""
    properties = [
        _property(name, f"App::Property{kind}", samples.tag("Float", value=value))
        for name, (kind, value) in numbers.items()
    ]
    return "VarSet", _object("VarSet", *properties), []


def solid(name, *built_on):
    return name, _object(name, _property("Placement", "", samples.placement())), built_on


def link(name, file, target):
    content = samples.tag("XLink", file=file, name=target)
    return name, _object(name, _property("LinkedObject", "", content)), []


def save(folder, *objects):
    uses = "".join(
        samples.tag("ObjectDeps", "".join(samples.tag("Dep", Name=n) for n in used), Name=name)
        for name, _, used in objects
    )
    data = samples.tag("ObjectData", "".join(xml for _, xml, _ in objects))
    xml = samples.tag("Document", samples.tag("Objects", uses) + data, ProgramVersion="1.0R39109")
    path = folder / "document.FCStd"
    path.write_bytes(samples.archive({"Document.xml": xml}))
    return path


def ranges(folder, *objects):
    """The parameters by name."""
    return {each.name: each for each in parameter_ranges(read(save(folder, *objects))).parameters}
