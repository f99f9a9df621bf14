"""Runs in FreeCAD: open documents, read them live, and ask Sketcher for its own vertices."""

import base64
import pickle

import FreeCAD

from freecad_rigidity import read


def packed(value):
    return base64.b64encode(pickle.dumps(value)).decode()


def sketcher_vertices(sketch):
    """(geometry id, position, x, y) of Vertex1, Vertex2 and so on."""
    vertices = []
    while (ref := sketch.getGeoVertexIndex(len(vertices)))[0] != -2000:
        point = sketch.getPoint(*ref)
        vertices.append((*ref, point.x, point.y))
    return vertices


def snapshot(document):
    return {s.name: (s, sketcher_vertices(document.getObject(s.name))) for s in read(document)}


def main(paths):
    snapshots = []
    for path in paths:
        document = FreeCAD.openDocument(path)
        snapshots.append(snapshot(document))
        FreeCAD.closeDocument(document.Name)
    return packed(snapshots)
