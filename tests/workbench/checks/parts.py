"""Small models, for FreeCAD with or without its GUI."""

import FreeCAD
import Part
import Sketcher

RECTANGLE = [
    *(("Coincident", side, 2, (side + 1) % 4, 1) for side in range(4)),
    ("Horizontal", 0),
    ("Vertical", 1),
    ("Horizontal", 2),
    ("Vertical", 3),
    ("Coincident", 0, 1, -1, 1),
    ("Distance", 0, 60.0),
    ("Distance", 1, 40.0),
]
WIDTH = 10
#: Two level lines, 10 and 5 long, of which the second may flip.
CHAIN = [
    ("Coincident", 0, 1, -1, 1),
    ("Coincident", 0, 2, 1, 1),
    ("Horizontal", 0),
    ("Horizontal", 1),
    ("Distance", 0, 10.0),
    ("Distance", 1, 5.0),
]


def padded_rectangle(document, name, constraints=RECTANGLE):
    """The sketch of a 60 by 40 block, in a Body called ``name``."""
    body = document.addObject("PartDesign::Body", name)
    sketch = body.newObject("Sketcher::SketchObject", f"{name}Sketch")
    corners = [FreeCAD.Vector(x, y) for x, y in ((0, 0), (60, 0), (60, 40), (0, 40))]
    sketch.addGeometry([Part.LineSegment(corners[i], corners[(i + 1) % 4]) for i in range(4)])
    add(sketch, *constraints)
    pad = body.newObject("PartDesign::Pad", f"{name}Pad")
    pad.Profile = sketch
    pad.Length = 10
    document.recompute()
    return sketch


def add(sketch, *constraints):
    """Without solving."""
    sketch.addConstraint([Sketcher.Constraint(*each) for each in constraints])


class Feature:
    """Copies the shape that it is built on, after calling ``hook``, which may raise."""

    def __init__(self, base, name, hook):
        self.hook = lambda: None
        item = base.Document.addObject("Part::FeaturePython", name)
        item.addProperty("App::PropertyLink", "Base").Base = base
        item.Proxy = self
        base.Document.recompute()
        self.hook = hook

    def dumps(self):
        """The hook cannot be saved."""

    def loads(self, _state):
        self.hook = lambda: None

    # FreeCAD 0.20's names.
    __getstate__, __setstate__ = dumps, loads

    def execute(self, item):
        self.hook()
        item.Shape = item.Base.Shape
