"""Runs in FreeCAD: make what the corpus lacks, save it, and read it live."""

import itertools
import math

import FreeCAD
import Part
from FreeCAD import Placement, Rotation, Vector
from in_freecad import packed, snapshot
from Sketcher import Constraint

from freecad_rigidity import ReadError, read

UP = Vector(0, 0, 1)


def new_sketch(document, name):
    return document.addObject("Sketcher::SketchObject", name)


def curves(normal):
    def placed(conic):
        conic.Axis = normal
        conic.AngleXU = 0.4
        conic.Center = Vector(3, -2)
        return conic

    ellipse, hyperbola, parabola = Part.Ellipse(Vector(), 7, 3), Part.Hyperbola(), Part.Parabola()
    spline, ring = Part.BSplineCurve(), Part.BSplineCurve()
    poles = [Vector(0, 0), Vector(4, 9), Vector(9, 8), Vector(12, -1), Vector(5, -6)]
    spline.buildFromPoles(poles)
    spline.setWeight(2, 2.5)
    ring.buildFromPoles(poles, True)
    return [
        Part.LineSegment(Vector(1 / 3, 2), Vector(1000 / 7, 5)),
        Part.Circle(Vector(1, 1), normal, 4),
        Part.ArcOfCircle(placed(Part.Circle(Vector(), UP, 5)), 0.3, 2.1),
        Part.ArcOfCircle(placed(Part.Circle(Vector(), UP, 6)), 5.0, 9.5),
        placed(ellipse),
        Part.ArcOfEllipse(placed(ellipse), 0.5, 4.0),
        Part.ArcOfHyperbola(placed(hyperbola), -0.5, 1.25),
        Part.ArcOfParabola(placed(parabola), -1.0, 3.0),
        spline,
        ring,
    ]


def own_geometry(document):
    for name, normal in [("Forward", UP), ("Reversed", -UP)]:
        sketch = new_sketch(document, name)
        for index, curve in enumerate([*curves(normal), Part.Point(Vector(8, 9))]):
            sketch.addGeometry(curve, index % 2 == 1)
    sketch = new_sketch(document, "Internal")
    for curve in curves(UP)[5:9]:
        sketch.exposeInternalGeometry(sketch.addGeometry(curve))


def linked(document, name, placement, links):
    sketch = new_sketch(document, name)
    sketch.Placement = placement
    for target, element in links:
        sketch.addExternal(target.Name, element)
    # A constraint on external geometry, so that the file's reader must look it up.
    point = sketch.addGeometry(Part.Point(sketch.getPoint(-3, 1)))
    sketch.addConstraint(Constraint("Coincident", point, 1, -3, 1))


def feature(document, shape, placement):
    item = document.addObject("Part::Feature", "Source")
    item.Shape = shape
    item.Placement = placement
    return item


def external_geometry(document):
    where = Placement(Vector(5, 6, 7), Rotation(Vector(1, 2, 3), 40))
    edges = feature(document, Part.Compound([curve.toShape() for curve in curves(UP)]), where)
    for name, turn, count in [
        ("Facing", Rotation(UP, 25), 10),
        ("Behind", Rotation(Vector(1, 1, 0), 180), 10),
        ("Tilted", Rotation(Vector(1, 0.3, 0), 35), 10),
        ("EdgeOn", Rotation(Vector(1, 0, 0), 90), 6),
    ]:
        links = [(edges, f"Edge{number}") for number in range(1, count + 1)]
        linked(document, name, where * Placement(Vector(1, 2, 3), turn), links)

    box = feature(document, Part.makeBox(3, 4, 5), Placement(Vector(1, 2, 3), Rotation(UP, 20)))
    links = [(box, element) for element in ("Vertex3", "Edge1", "Edge2", "Face1")]
    upright = Placement(Vector(2, 1, 0), Rotation(Vector(1, 1, 0), 90))
    for kind in ("PartDesign::Point", "PartDesign::Line", "PartDesign::Plane", "App::Plane"):
        datum = document.addObject(kind, "Datum")
        datum.Placement = upright
        links.append((datum, ""))
    linked(document, "Straight", Placement(), links)


def arcs_in_every_plane(document):
    """Quarter turns leave rounding noise in an arc's normal, which moves its zero angle."""
    arc = curves(UP)[2].toShape()
    for angles in itertools.product((0, 90, 180, 270), (0, 30, 90), (0, 90, 180)):
        where = Placement(Vector(), Rotation(*angles))
        source = feature(document, arc, where)
        for turn in (Rotation(), Rotation(UP, 90), Rotation(Vector(1, 0, 0), 180)):
            linked(document, "Arc", where * Placement(Vector(), turn), [(source, "Edge1")])


def expressions(document):
    sketch = new_sketch(document, "Driven")
    sketch.Label = "Plätte 板"
    names = ["ByName", "ByLabel", "", "InCell", "Local", "Hidden", "Set", "two words", "Nobody"]
    for index, name in enumerate(names):
        sketch.addGeometry(Part.Circle(Vector(), UP, 2))
        sketch.addConstraint(Constraint("Radius", index, 2.0))
        if name:
            sketch.renameConstraint(index, name)
    sketch.setExpression("Constraints.Set", ".Constraints.Local")
    sketch.setExpression("Constraints[7]", "1 mm + 1 mm")
    sketch.setActive(8, False)
    sketch.setDriving(0, False)
    box = document.addObject("Part::Box", "Box")
    box.setExpression("Length", "Driven.Constraints.ByName + Driven.Constraints[2]")
    box.setExpression("Width", "<<Plätte 板>>.Constraints.ByLabel")
    other = document.addObject("Part::Box", "Other")
    other.setExpression("Height", "hiddenref(Driven.Constraints.Hidden)")
    sheet = document.addObject("Spreadsheet::Sheet", "Sheet")
    sheet.set("A1", "=Driven.Constraints.InCell")
    sheet.set("A2", "see Driven.Constraints.Nobody")


def refraction(document):
    sketch = new_sketch(document, "Snell")
    sketch.addGeometry(Part.LineSegment(Vector(-math.sqrt(3), 1), Vector()))
    sketch.addGeometry(Part.LineSegment(Vector(), Vector(1, -math.sqrt(3))))
    sketch.addConstraint(Constraint("SnellsLaw", 0, 2, 1, 1, -1, math.sqrt(3)))


def refusal(source):
    try:
        read(source)
    except ReadError as error:
        return str(error)
    return None


def state(document):
    objects = [(item.Content, item.State) for item in document.Objects]
    return objects, document.UndoCount, list(FreeCAD.listDocuments())


def main(path):
    document = FreeCAD.newDocument()
    for add in (own_geometry, external_geometry, arcs_in_every_plane, expressions, refraction):
        add(document)
    document.recompute()
    document.saveAs(path)
    document.UndoMode = 1
    before = state(document)
    result = {"live": snapshot(document), "alone": read(document.Driven)}
    result["unchanged"] = state(document) == before
    result["not a sketch"] = refusal(document.Box)
    document.Snell.renameConstraint(0, "a\x1bb")
    (result["control character"],) = read(document.Snell)
    deleted = document.Snell
    document.removeObject("Snell")
    result["deleted"] = refusal(deleted)
    FreeCAD.closeDocument(document.Name)
    result["closed"] = refusal(document)
    return packed(result)
