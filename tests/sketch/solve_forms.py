"""Runs inside FreeCAD: solve each form, save them all, and say what FreeCAD counted."""

import FreeCAD
import Part
import Sketcher

from tests.harness.drawing import draw


def _tangent_at_a_knot(sketch, *line_end):
    """The line starts out nearly tangent: from afar, FreeCAD gets there by zeroing the weights."""
    geometry = sketch.Geometry
    knot = [index for index, element in enumerate(geometry) if "Point" in element.TypeId][1]
    spline = geometry[0]
    at, (along,) = spline.value(spline.getKnot(2)), spline.tangent(spline.getKnot(2))
    line = sketch.addGeometry(Part.LineSegment(at - along * 9 + FreeCAD.Vector(0, 0.01, 0), at))
    sketch.addConstraint(Sketcher.Constraint("Tangent", knot, 1, line, *line_end))


def _is_solved(sketch):
    try:
        return sketch.solve() == 0
    except FreeCAD.Base.FreeCADError:  # its solver made a spline that cannot exist
        return False


def main(forms, exposed, path):
    document = FreeCAD.newDocument()
    sketches = {label: draw(document, "Sketch", data) for label, data in forms.items()}
    for label, data in exposed.items():
        for knot in (None, (), (2,)) if data["geometry"][0][0] == "BSpline" else (None,):
            sketch = sketches[f"{label} {knot}"] = draw(document, "Sketch", data)
            sketch.exposeInternalGeometry(0)
            if knot is not None:
                _tangent_at_a_knot(sketch, *knot)
    verdicts = {
        sketch.Name: {"label": label, "solved": _is_solved(sketch), "dof": sketch.DoF}
        for label, sketch in sketches.items()
    }
    document.saveAs(path)
    return verdicts
