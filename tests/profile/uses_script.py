"""Runs in FreeCAD: a document with every kind of use, read live and saved."""

import base64
import pickle

import FreeCAD
import Part

from freecad_rigidity import read

UPRIGHT = FreeCAD.Rotation(FreeCAD.Vector(1, 0, 0), 90)


def _line(start, end):
    return Part.LineSegment(FreeCAD.Vector(*start, 0), FreeCAD.Vector(*end, 0))


def _sketch(document, name, sides=4):
    corners = [(10, 0), (30, 0), (30, 10), (10, 10), (10, 0)]
    sketch = document.addObject("Sketcher::SketchObject", name)
    sketch.Geometry = [_line(*corners[side : side + 2]) for side in range(sides)]
    return sketch


def _designed(kind, sketch, *others, picks=None):
    """A PartDesign feature in a body of its own."""
    body = sketch.Document.addObject("PartDesign::Body", "Body")
    for each in (sketch, *others):
        body.addObject(each)
    if kind in ("Pocket", "Groove", "Hole"):
        body.newObject("PartDesign::AdditiveBox", "Box").Placement.Base = (5, -5, -10)
    feature = body.newObject(f"PartDesign::{kind}", f"Of{sketch.Name}")
    feature.Profile = (sketch, picks) if picks else sketch
    return feature


def _part_design(document):
    _designed("Pad", _sketch(document, "Padded")).Label = "Base <plate>"
    _designed("Pad", _sketch(document, "Open", sides=3))
    _designed("Pocket", _sketch(document, "Pocketed"))
    _designed("Pad", _sketch(document, "Picked"), picks=["Edge1", "Edge2", "Edge3", "Edge4"])
    drilled = _sketch(document, "Drilled", sides=0)
    drilled.addGeometry(Part.Circle(FreeCAD.Vector(10, 0, 0), FreeCAD.Vector(0, 0, 1), 1))
    _designed("Hole", drilled)
    if hasattr(off := _designed("Pad", _sketch(document, "Off")), "Suppressed"):
        off.Suppressed = True

    top = _sketch(document, "Top")
    top.Placement.Base = (0, 0, 10)
    _designed("AdditiveLoft", _sketch(document, "Bottom"), top).Sections = [(top, ["Edge2"])]
    spine = _sketch(document, "Spine", sides=2)
    spine.Placement.Rotation = UPRIGHT
    _designed("AdditivePipe", _sketch(document, "Piped"), spine).Spine = (spine, ["Edge2"])
    coiled = _sketch(document, "Coiled")
    helix = _designed("AdditiveHelix", coiled)
    helix.ReferenceAxis, helix.Pitch, helix.Height = (coiled, ["V_Axis"]), 30, 5


def _revolutions(document):
    turned = _sketch(document, "Turned")
    _designed("Revolution", turned).ReferenceAxis = (turned, ["V_Axis"])
    grooved = _sketch(document, "Grooved")
    grooved.addGeometry([_line((0, -1), (1, -1)), _line((8, 0), (8, 5))], True)
    _designed("Groove", grooved).ReferenceAxis = (grooved, ["Axis1"])
    for name in ("AroundZ", "AroundDatum"):
        sketch = _sketch(document, name)
        sketch.Placement = FreeCAD.Placement(FreeCAD.Vector(-3, 0, 0), UPRIGHT)
        feature = _designed("Revolution", sketch)
        body = feature.getParentGeoFeatureGroup()
        axis = body.Origin.OriginFeatures[2]
        if name == "AroundDatum":
            axis = body.newObject("PartDesign::Line", "Datum")
            axis.Placement.Base = (2, 0, 0)
        feature.ReferenceAxis = (axis, [""])
    for name, direction in (("Revolved", (0, 2, 0)), ("Askew", (0, 1, 1))):
        feature = document.addObject("Part::Revolution", f"Of{name}")
        feature.Source, feature.Solid = _sketch(document, name), True
        feature.Base, feature.Axis = (4, 0, 0), direction


def _part(document):
    shared = _sketch(document, "Shared")
    for name, solid in (("Solid", True), ("Shell", False)):
        extrusion = document.addObject("Part::Extrusion", name)
        extrusion.Base, extrusion.Solid, extrusion.LengthFwd = shared, solid, 5
    lid = _sketch(document, "Lid")
    lid.Placement.Base = (0, 0, 10)
    loft = document.addObject("Part::Loft", "Loft")
    loft.Sections, loft.Solid = [shared, lid], True
    rail = _sketch(document, "Rail", sides=2)
    rail.Placement.Rotation = UPRIGHT
    sweep = document.addObject("Part::Sweep", "Sweep")
    sweep.Sections, sweep.Spine, sweep.Solid = (
        [_sketch(document, "Swept")],
        (rail, ["Edge2"]),
        False,
    )


def main(path):
    document = FreeCAD.newDocument()
    for build in (_part_design, _revolutions, _part):
        build(document)
    layout, traced = _sketch(document, "Layout"), _sketch(document, "Traced", sides=0)
    document.recompute()
    traced.addExternal(layout.Name, "Edge1")
    if FreeCAD.Version()[:2] >= ["1", "1"]:
        traced.addExternal(layout.Name, "Edge2", True)
    document.recompute()
    document.saveAs(path)
    return base64.b64encode(pickle.dumps(read(document))).decode()
