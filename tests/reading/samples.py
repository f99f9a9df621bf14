"""Small FCStd files, written as text so that they can be as old, new or damaged as a test needs."""

import io
import zipfile
from xml.sax.saxutils import quoteattr

from tests.harness.freecad import PROJECT

EXAMPLE = PROJECT / "examples/toggle_clamp.FCStd"


def tag(name, content="", /, **attributes):
    pairs = "".join(f" {key}={quoteattr(str(value))}" for key, value in attributes.items())
    return f"<{name}{pairs}>{content}</{name}>"


def listing(name, entries):
    return tag(name, "".join(entries), count=len(entries))


def geometry(kind, content="", /, extra="", **attributes):
    return tag("Geometry", extra + tag(kind, content, **attributes), type=f"Part::Geom{kind}")


def line(x0=0, y0=0, x1=10, y1=0, extra=""):
    return geometry("LineSegment", extra=extra, StartX=x0, StartY=y0, EndX=x1, EndY=y1)


def conic(kind, **attributes):
    frame = {"CenterX": 0, "CenterY": 0, "NormalX": 0, "NormalY": 0, "NormalZ": 1}
    return geometry(kind, **frame | attributes)


def spline(multiplicities=(2, 2)):
    poles = tag("Pole", X=0, Y=0, Weight=1) + tag("Pole", X=5, Y=1, Weight=2)
    knots = "".join(tag("Knot", Value=i, Mult=m) for i, m in enumerate(multiplicities))
    return geometry("BSplineCurve", poles + knots, Degree=1, IsPeriodic=0)


def constraint(kind, first=(0, 0), second=(-2000, 0), **attributes):
    """A constraint as FreeCAD 0.14 wrote it, with any later attributes."""
    places = {"First": first[0], "FirstPos": first[1], "Second": second[0], "SecondPos": second[1]}
    return tag("Constrain", **{"Name": "", "Type": int(kind), "Value": 0} | places | attributes)


def placement(x=0):
    return tag("PropertyPlacement", Px=x, Py=0, Pz=0, Q0=0, Q1=0, Q2=0, Q3=1)


def engine(*bindings):
    return listing(
        "ExpressionEngine", [tag("Expression", path=p, expression=e) for p, e in bindings]
    )


def thing(name, kind="Part::Feature", **properties):
    holders = "".join(tag("Property", xml, name=key) for key, xml in properties.items())
    return tag("Object", type=kind, name=name), tag("Object", tag("Properties", holders), name=name)


def sketch(curves, rows=(), name="Sketch", *, links=(), external=None, label=None, **properties):
    defaults = {
        "Label": tag("String", value=label or name),
        "Placement": placement(),
        "Geometry": listing("GeometryList", curves),
        "Constraints": listing("ConstraintList", rows),
        "ExternalGeometry": listing("LinkSubList", [tag("Link", obj=o, sub=s) for o, s in links]),
    }
    if external is not None:
        defaults["ExternalGeo"] = listing("GeometryList", [line(), line(), *external])
    return thing(name, **{"kind": "Sketcher::SketchObject"} | defaults | properties)


def document(*things):
    objects, data = ("".join(item[part] for item in things) for part in (0, 1))
    return tag("Document", tag("Objects", objects) + tag("ObjectData", data), SchemaVersion=4)


def archive(members, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return buffer.getvalue()


def example_member(name):
    with zipfile.ZipFile(EXAMPLE) as example:
        return example.read(name)


def save(folder, xml, members=None):
    path = folder / "part.FCStd"
    path.write_bytes(archive({"Document.xml": xml} | (members or {})))
    return path
