"""Runs inside FreeCAD 1.0: make the edit that a warning is about, and see what flips."""

import math

import FreeCAD
import Part
import Sketcher

from freecad_rigidity import diagnose, read
from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.outline import location

#: Edits as multiples of the change that a warning names.
SHORT, PAST = 0.7, 1.6


def side(sketch, names):
    """Which way an edge runs, or on which side of one element another is, as a complex number."""
    refs = [sketch.ref_of(name) for name in names]
    edges = [sketch.element(ref.geo) for ref in refs if not ref.pos]
    places = [
        complex(*location(sketch, ref._replace(pos=ref.pos or 3)))
        for ref in refs
        if ref.pos or isinstance(sketch.element(ref.geo), Circle)
    ]
    lines = [complex(*edge.end) - complex(*edge.start) for edge in edges if isinstance(edge, Line)]
    if lines and places:
        start = next(complex(*edge.start) for edge in edges if isinstance(edge, Line))
        return 1j * lines[0] * ((places[0] - start) / lines[0]).imag
    if len(edges) == 2:
        return edges[0].radius - edges[1].radius
    if edges and not lines:
        return abs(places[0] - places[1]) - edges[0].radius
    return lines[0] if lines else places[0] - places[1]


def outcome(live, flip, value):
    (before,) = read(live)
    live.Document.openTransaction("Edit")
    try:
        live.setDatum(flip.edited - 1, value)
        turn = side(read(live)[0], flip.elements) / side(before, flip.elements)
        return "flipped" if turn.real < 0 else "kept"
    except ValueError:
        return "refused"
    finally:
        live.Document.abortTransaction()


def trials(live):
    live.Document.UndoMode = 1
    live.solve()
    for flip in diagnose(read(live)[0]).flips:
        value = live.Constraints[flip.edited - 1].Value
        short, past = (value + share * (flip.beyond - value) for share in (SHORT, PAST))
        past = math.copysign(max(past / value, 0.05) * value, value)
        yield {"short": outcome(live, flip, short), "past": outcome(live, flip, past)}


def built(geometry, constraints):
    live = FreeCAD.newDocument().addObject("Sketcher::SketchObject", "Sketch")
    live.addGeometry(geometry)
    live.addConstraint([Sketcher.Constraint(*arguments) for arguments in constraints])
    return live


def reported():
    """The two kinds of flip that users report, with their own numbers."""
    x = [FreeCAD.Vector(each, 0) for each in (0, 10, 15)]
    lengths = [("Distance", 0, 10.0), ("Distance", 1, 5.0), ("Horizontal", 0), ("Horizontal", 1)]
    lengths += [("Coincident", 0, 2, 1, 1), ("Coincident", 0, 1, -1, 1)]
    bars = built([Part.LineSegment(*x[:2]), Part.LineSegment(*x[1:])], lengths)
    gap = [("Radius", 0, 8.0), ("Distance", 0, 1, 2.0)]
    gap += [("Coincident", 0, 3, 1, 3), ("Coincident", 0, 3, -1, 1)]
    rings = built([Part.Circle(x[0], FreeCAD.Vector(0, 0, 1), r) for r in (8, 10)], gap)
    result = {"bars": list(trials(bars)), "rings": list(trials(rings))}
    bars.setDatum(0, 30.0)
    rings.setDatum(0, 20.0)
    return result | {"far end": bars.Geometry[1].EndPoint.x, "outer": rings.Geometry[1].Radius}


def main(files):
    found = []
    for path, names in files.items():
        document = FreeCAD.openDocument(path)
        found += [each for name in names for each in trials(document.getObject(name))]
        FreeCAD.closeDocument(document.Name)
    return {"reported": reported(), "corpus": found}
