"""Runs in FreeCAD 1.0 or later: an assembly whose joints take every kind of path to their parts."""

import os

import FreeCAD
import Part
from FreeCAD import Vector

from freecad_rigidity import read_assemblies
from tests.assembly.making import Maker, at, hinged_door
from tests.reading.in_freecad import packed


def askew(seed):
    return at(3 * seed, 7 - seed, 2 + seed, axis=(1, seed, 2), degrees=20 + 7 * seed)


def library(folder):
    """A body with a sketch and a datum, and a container within a container. None is at rest."""
    document = FreeCAD.newDocument()
    body = document.addObject("PartDesign::Body", "Body")
    body.Placement = askew(1)
    sketch = body.newObject("Sketcher::SketchObject", "Sketch")
    sketch.Placement = askew(2)
    sketch.addGeometry(Part.Circle(Vector(4, 1, 0), Vector(0, 0, 1), 3))
    body.newObject("PartDesign::Pad", "Pad").Profile = sketch
    body.newObject("PartDesign::Plane", "Datum").Placement = askew(3)
    outer = document.addObject("App::Part", "Outer")
    outer.Placement = askew(4)
    inner = outer.newObject("App::Part", "Inner")
    inner.Placement = askew(5)
    inner.newObject("Part::Cone", "Cone").Placement = askew(6)
    link = inner.newObject("App::Link", "Borrowed")
    link.LinkedObject = body
    link.Placement = askew(7)
    document.recompute()
    os.mkdir(f"{folder}/größere Teile")
    document.saveAs(f"{folder}/größere Teile/parts.FCStd")
    return document


def paths(top, parts, door):
    """Add the parts, and yield a path to each."""
    for name, target, rest in [
        ("Plain", parts.Body, "Face2"),
        ("ByFeature", parts.Body, "Pad.Face3"),
        ("BySketch", parts.Body, "Sketch.Edge1"),
        ("ByDatum", parts.Body, "Datum.Plane"),
        ("ByOrigin", parts.Body, f"{parts.Body.Origin.Name}.XZ_Plane."),
        ("Nested", parts.Outer, "Inner.Cone.Edge1"),
        ("Deep", parts.Outer, "Inner.Borrowed.Sketch.Edge1"),
        ("Twice", parts.Borrowed, "Pad.Face2"),
    ]:
        yield f"{top.link(name, target, askew(len(name))).Name}.{rest}"
    top.link("Shifted", parts.Cone, askew(8), LinkTransform=True)
    yield "Shifted.Face2"
    top.link("Array", parts.Cone, ElementCount=2)
    yield "Array.Array_i1.Face2"
    folder = top.assembly.newObject("App::DocumentObjectGroup", "Folder")
    folder.addObject(top.box("Filed", placement=askew(9)))
    yield "Folder.Filed.Face4"
    crate = top.add("App::Part", "Crate", askew(10))
    crate.newObject("Part::Box", "Packed").Placement = askew(11)
    yield "Crate.Packed.Face1"
    flexible = top.sub_assembly("Flexible", door.assembly, askew(12), rigid=False)
    yield f"Flexible.{flexible.Group[1].Name}.Face1"
    rigid = top.sub_assembly("Rigid", door.assembly, askew(13))
    yield f"Rigid.{rigid.Group[1].Name}.Face3"


def zoo(folder):
    parts = library(folder)
    door = hinged_door(50, 50)
    door.document.saveAs(f"{folder}/door.FCStd")
    top = Maker()
    top.document.saveAs(f"{folder}/top.FCStd")
    top.assembly.Placement = askew(14)
    top.ground(top.box("Base", placement=askew(15)))
    for number, path in enumerate(list(paths(top, parts, door))):
        top.recompute()
        joint = top.joint("Fixed", "Base.Face6", path, "Fixed", Offset1=askew(number))
        # As the workbench does, since the solver fails from afar.
        joint.Proxy.preSolve(joint)
    top.document.Door.Placement = top.document.Frame.Placement * at(10)
    off = {"Suppressed": True}
    top.joint("Angle", "Base.Face1", "Filed.Face1", "Leaning", Angle=30, **off)
    top.joint("Distance", "Plain.Face1", "Nested.Inner.Cone.Edge1", "Apart", Distance=4, **off)
    top.joint("Ball", "Origin.XY_Plane.", "Filed.Vertex1", "Anchored", **off)
    limits = {"EnableLengthMin": True, "LengthMin": -2, "LengthMax": 9, "EnableAngleMax": True}
    limited = top.joint("Cylindrical", "Base.Face1", "Filed.Face1", "Limited", **limits, **off)
    limited.setExpression("AngleMax", "2 * 20")
    cut = top.add("Part::Cut", "Cut")
    cut.Base = top.box("Stock")
    cut.Tool = top.add("Part::Cylinder", "Drill")
    top.add("Sketcher::SketchObject", "Layout")
    top.recompute()
    return top


def every_form_of_shape():
    """Each kind of curve and surface, and one solid used in several places."""
    points = [Vector(0, 0, 0), Vector(3, 1, 0), Vector(5, 4, 1), Vector(9, 2, 0)]
    bezier = Part.BezierCurve()
    bezier.setPoles(points)
    bezier.setWeight(2, 2.0)
    spline = Part.BSplineCurve()
    spline.interpolate(points)
    curves = [bezier, spline, Part.Ellipse(), Part.OffsetCurve(spline, 0.2, Vector(0, 0, 1))]
    edges = [curve.toShape() for curve in curves]
    edges += [curve.toShape(0, 1) for curve in (Part.Parabola(), Part.Hyperbola())]
    swept = spline.toShape().extrude(Vector(0, 0, 5))
    patch = Part.BezierSurface()
    patch.setPole(2, 2, Vector(1, 1, 1), 2.0)
    faces = [
        swept,
        spline.toShape().revolve(Vector(0, -3, 0), Vector(1, 0, 0), 90),
        patch.toShape(),
    ]
    faces.append(Part.OffsetSurface(swept.Faces[0].Surface, 0.1).toShape(0.1, 1, 0, 1))
    faces.append(Part.RectangularTrimmedSurface(Part.Cylinder(), 0, 1, 0, 1).toShape())
    pin = Part.makeCylinder(2.5, 7)
    solids = [Part.makeSphere(4).toNurbs(), Part.makeSphere(1.5), Part.makeCone(1, 2, 3)]
    solids += [Part.makeTorus(9, 2), pin, pin, pin.transformed(askew(1).Matrix)]
    group = Part.makeCompound(solids)
    return Part.makeCompound([*edges, *faces, group, group.transformed(askew(2).Matrix)])


def shapes(folder):
    """A Distance joint on every edge and face, saved as text and as binary BREP."""
    maker = Maker()
    maker.box("Base")
    shape = maker.add("Part::Feature", "Shapes", askew(3), Shape=every_form_of_shape()).Shape
    names = [f"Edge{number + 1}" for number in range(len(shape.Edges))]
    names += [f"Face{number + 1}" for number in range(len(shape.Faces) + 1)]
    for name in names:
        maker.joint("Distance", ("Base.Vertex1", at()), (f"Shapes.{name}", at()))
    maker.document.saveAs(f"{folder}/shapes.FCStd")
    settings = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Document")
    settings.SetBool("SaveBinaryBrep", True)
    maker.document.saveCopy(f"{folder}/binary.FCStd")
    settings.SetBool("SaveBinaryBrep", False)
    return read_assemblies(maker.document)


def states():
    documents = FreeCAD.listDocuments().values()
    return [(each.FullName, each.State) for document in documents for each in document.Objects]


def main(folder):
    top = zoo(folder)
    found = {"solver": top.assembly.solve()}
    top.document.save()
    before = states()
    (found["live"],) = read_assemblies(top.assembly, _boxes=True)
    found["twice"] = [read_assemblies(top.document) for _ in range(2)]
    found["untouched"] = states() == before
    for name, document in FreeCAD.listDocuments().items():
        if document is not top.document:
            FreeCAD.closeDocument(name)
    (found["closed"],) = read_assemblies(top.assembly)
    top.document.removeObject("Base")
    (found["deleted"],) = read_assemblies(top.assembly)
    (found["shapes"],) = shapes(folder)
    return packed(found)
