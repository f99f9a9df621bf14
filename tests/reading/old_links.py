"""Runs in FreeCAD 0.20: save links to all that later versions may project differently."""

import FreeCAD
import Part
import zoo
from FreeCAD import Placement, Rotation, Vector


def curves_seen_edge_on(document):
    """Each runs one way in one sketch and the other way in the next."""
    spline = Part.BSplineCurve()
    spline.buildFromPoles([Vector(0, 0, 0), Vector(2, 0, 5), Vector(6, 0, 4), Vector(9, 0, 1)])
    hyperbola = Part.Hyperbola(Vector(0, 0, 3), Vector(2, 0, 0), Vector())
    edges = Part.Compound([spline.toShape(), hyperbola.toShape(0.2, 1.0)])
    source = zoo.feature(document, edges, Placement(Vector(1, 2, 3), Rotation()))
    for degrees in (0, 180, 90, 270, 35):
        placement = Placement(Vector(), Rotation(zoo.UP, degrees))
        zoo.linked(document, "EdgeOn", placement, [(source, "Edge1"), (source, "Edge2")])


def faces_seen_edge_on(document):
    source = zoo.feature(document, Part.makeCylinder(3, 4).fuse(Part.makeBox(5, 6, 2)), Placement())
    faces = enumerate(source.Shape.Faces, 1)
    flat = [(number, face.Surface) for number, face in faces if face.Surface.isPlanar()]
    for turn in (Rotation(), Rotation(Vector(1, 0, 0), 90)):
        normal = turn.multVec(zoo.UP)
        links = [(source, f"Face{n}") for n, plane in flat if abs(plane.Axis.dot(normal)) < 1e-9]
        zoo.linked(document, "Faces", Placement(Vector(), turn), links)


def elliptic_arc_seen_as_a_circle(document):
    arc = Part.ArcOfEllipse(Part.Ellipse(Vector(), 8, 4), 0.5, 2.0).toShape()
    source = zoo.feature(document, arc, Placement(Vector(), Rotation(Vector(0, 1, 0), 60)))
    zoo.linked(document, "Round", Placement(), [(source, "Edge1")])


def main(path):
    document = FreeCAD.newDocument()
    zoo.external_geometry(document)
    curves_seen_edge_on(document)
    faces_seen_edge_on(document)
    elliptic_arc_seen_as_a_circle(document)
    document.recompute()
    document.saveAs(path)
