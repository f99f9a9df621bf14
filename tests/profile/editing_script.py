"""Runs inside FreeCAD: repairs that edit geometry, and what they leave of the document."""

import base64
import pickle

import FreeCAD
import Part
import Sketcher

from freecad_rigidity import RepairError, apply_repair, diagnose, read
from freecad_rigidity.core.diagnosis import Repair, repaired
from freecad_rigidity.core.diagnosis.report import MovedEnd, Trim
from freecad_rigidity.core.sketch.curves import curve_of
from freecad_rigidity.editing import ApplyRepair, apply_edits, outcome_text

UP = FreeCAD.Vector(0, 0, 1)
CORNERS = [(10, 0), (30, 0), (30, 10), (10, 10)]


def _vector(x, y):
    return FreeCAD.Vector(x, y, 0)


def _line(start, end):
    return Part.LineSegment(_vector(*start), _vector(*end))


def _apply(sketch, **edits):
    return apply_edits(sketch.Document, [ApplyRepair(sketch.Name, Repair("Mend", **edits))], "Mend")


def _curves():
    """Each kind, in both senses."""
    for axis in (UP, -UP):
        circle = Part.Circle(_vector(1, 2), axis, 0.5)
        ellipse, hyperbola = (
            kind(_vector(1, 2), 0.9, 0.4) for kind in (Part.Ellipse, Part.Hyperbola)
        )
        parabola = Part.Parabola()
        for conic in (ellipse, hyperbola, parabola):
            conic.Axis, conic.AngleXU = axis, 0.7
        yield from (
            circle,
            ellipse,
            Part.ArcOfCircle(circle, 0.5, 4),
            Part.ArcOfEllipse(ellipse, 1, 5),
        )
        yield Part.ArcOfParabola(parabola, -1, 2)
        # FreeCAD cannot solve a clockwise one.
        if axis == UP:
            yield Part.ArcOfHyperbola(hyperbola, -1, 0.5)
    yield _line((0, 0), (3, 4))
    for is_periodic in (False, True):
        spline = Part.BSplineCurve()
        spline.buildFromPoles([_vector(*at) for at in (*CORNERS, (5, 6))], is_periodic)
        yield spline


def _point(curve, share):
    return curve.at(share).real, curve.at(share).imag


def every_curve():
    """For each edit of each curve: as planned, as done, as before and as undone, and its id."""
    document = FreeCAD.newDocument()
    document.UndoMode = 1
    for live_curve in _curves():
        sketch = document.addObject("Sketcher::SketchObject", "Sketch")
        sketch.addGeometry([_line((0, 0), (1, 0)), live_curve])
        sketch.solve()
        (before,) = read(sketch)
        curve = curve_of(before.geometry[1])
        keep = [(_point(curve, a), _point(curve, b)) for a, b in ((0.1, 0.3), (0.6, 0.8))]
        edits = [{"trim": (Trim(1, tuple(keep)),)}]
        if not curve.is_closed:
            x, y = _point(curve, 1)
            edits.append({"move_ends": (MovedEnd(1, 2, (x + 0.003, y - 0.004)),)})
        for edit in edits:
            identity = sketch.getGeometryId(1)
            outcome = _apply(sketch, **edit)
            (after,) = read(sketch)
            is_kept = sketch.getGeometryId(1) == identity
            document.undo()
            planned = repaired(before, Repair("", **edit))
            yield planned, after, before, read(sketch)[0], is_kept, "trim" in edit, outcome.moved


def _padded(*extra, kind="Pad"):
    """A rectangle whose sides follow the ``extra`` lines, and the feature on it."""
    document = FreeCAD.newDocument()
    document.UndoMode = 1
    body = document.addObject("PartDesign::Body", "Body")
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    sides = zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True)
    sketch.addGeometry([_line(*ends) for ends in (*extra, *sides)])
    first = len(extra)
    joints = [("Coincident", first + side, 2, first + (side + 1) % 4, 1) for side in range(4)]
    sketch.addConstraint([Sketcher.Constraint(*each) for each in joints])
    feature = body.newObject(f"PartDesign::{kind}", kind)
    feature.Profile = sketch
    return sketch, feature


def deleted_twin():
    sketch, pad = _padded(CORNERS[:2])
    for row in (("Distance", 0, 20.0), ("Distance", 2, 10.0), ("DistanceX", 0, 1, 10.0)):
        sketch.addConstraint(Sketcher.Constraint(*row))
    sketch.renameConstraint(4, "Width")
    sketch.toggleDriving(6)
    sketch.setExpression("Constraints[5]", ".Constraints.Width / 2")
    pad.setExpression("Length", "Sketch.Constraints.Width")
    document = sketch.Document
    document.recompute()
    (before,) = read(sketch)
    heirs = {
        "add": (("Distance", 1, 20.0), ("DistanceX", 1, 1, 10.0)),
        "replaces": ((5, 0), (7, 1)),
    }
    outcome = _apply(sketch, remove=(5, 7), delete=(0,), **heirs)
    result = {"text": outcome_text(outcome), "steps": document.UndoCount, "after": read(sketch)[0]}
    result["volume"] = pad.Shape.Volume
    document.undo()
    return result | {"undone": read(sketch)[0], "before": before}


def new_construction_line():
    sketch, revolution = _padded(((0, 20), (40, 20)), kind="Revolution")
    sketch.addGeometry(_line((5, 0), (5, 10)), True)
    revolution.ReferenceAxis = (sketch, ["Axis0"])
    sketch.Document.recompute()
    _apply(sketch, make_construction=(0,))
    result = {"volume": revolution.Shape.Volume}
    sketch.Document.undo()
    return result | {"undone": read(sketch)[0].uses[0].axis}


def trimmed_spline():
    """It crosses the rectangle, and its poles and knots are shown."""
    sketch, pad = _padded()
    spline = Part.BSplineCurve()
    poles = (28, 3), (33, 3), (33, 7), (28, 7), (26, 5)
    spline.buildFromPoles([_vector(*at) for at in poles], True)
    sketch.exposeInternalGeometry(sketch.addGeometry(spline))
    sketch.Document.recompute()
    (before,) = read(sketch)
    repair = next(each for each in diagnose(before).profile[0].repairs if each.trim)
    refusal = ""
    try:
        _apply(sketch, trim=repair.trim)
    except RepairError as error:
        refusal = str(error)
    apply_repair(sketch, repair, recompute=True)
    return repaired(before, repair).geometry, read(sketch)[0].geometry, pad.Shape.isValid(), refusal


def blocked_twin():
    sketch, _ = _padded(CORNERS[:2])
    sketch.addConstraint(Sketcher.Constraint("Block", 0))
    _apply(sketch, remove=(5,), add=(("Block", 1),), replaces=((5, 0),), delete=(0,))
    return [each.Blocked for each in sketch.GeometryFacadeList]


def stale_repair():
    sketch, _ = _padded(CORNERS[:2])
    sketch.Document.recompute()
    repair = diagnose(read(sketch)[0]).profile[0].repairs[0]
    apply_repair(sketch, repair)
    try:
        apply_repair(sketch, repair)
    except RepairError as error:
        return str(error), sketch.GeometryCount, sketch.Document.UndoCount
    return None


def main():
    plays = deleted_twin, new_construction_line, trimmed_spline, blocked_twin, stale_repair
    scenes = {each.__name__: each() for each in plays}
    scenes["every_curve"] = list(every_curve())
    return base64.b64encode(pickle.dumps(scenes)).decode()
