"""Parts of a document from before FreeCAD 1.0, whose sketch stores only a link."""

from freecad_rigidity.core.sketch.model import Kind
from tests.reading import samples as s

#: The example's base plate: 90 by 50, placed at the origin.
SHAPES = {"Plate.brp": s.example_member("BasePlate.Shape.brp"), "Bad.brp": "no shape"}
PLATE = s.thing("Plate", Shape=s.tag("Part", file="Plate.brp"))
CORNER = ("Plate", "Vertex3")


def linking(links, name="Sketch", **properties):
    """A sketch whose one constraint uses the last of its links."""
    row = s.constraint(Kind.Coincident, (0, 1), (-2 - len(links), 1))
    return s.sketch([s.line()], [row], name, links=links, **properties)
