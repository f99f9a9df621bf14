"""Draw sketches that were built as data in a real FreeCAD document. Runs inside FreeCAD."""

import FreeCAD
import Part
import Sketcher


def _vector(point):
    return FreeCAD.Vector(*point, 0)


def _curve(kind, fields):
    if kind == "Point":
        return Part.Point(_vector(fields["at"]))
    if kind == "Line":
        return Part.LineSegment(_vector(fields["start"]), _vector(fields["end"]))
    if kind == "BSpline":
        spline = Part.BSplineCurve()
        poles = [_vector(pole) for pole in fields["poles"]]
        keys = "multiplicities", "knots", "periodic", "degree", "weights"
        spline.buildFromPolesMultsKnots(poles, *(fields[key] for key in keys))
        return spline
    conic = getattr(Part, kind)()
    if kind == "Circle":
        conic.Radius = fields["radius"]
    elif kind == "Parabola":
        conic.Focal = fields["focal"]
    else:
        conic.MajorRadius, conic.MinorRadius = fields["major"], fields["minor"]
    conic.Center = _vector(fields["centre"])
    conic.AngleXU = fields.get("rotation", 0.0)
    return getattr(Part, f"ArcOf{kind}")(conic, *fields["span"]) if fields["span"] else conic


def draw(document, name, data):
    """A new sketch object from ``tests.builder.as_data``. FreeCAD has not solved it yet."""
    sketch = document.addObject("Sketcher::SketchObject", name)
    sketch.Geometry = [_curve(kind, fields) for kind, fields in data["geometry"]]
    sketch.addConstraint([Sketcher.Constraint(*arguments) for arguments in data["constraints"]])
    return sketch
