"""Build sketches as data, with the arguments that Sketcher.Constraint takes."""

from dataclasses import asdict, replace

from freecad_rigidity.core.sketch.arguments import from_arguments, to_arguments
from freecad_rigidity.core.sketch.geometry import Circle, Line, Point
from freecad_rigidity.core.sketch.kinds import KINDS
from freecad_rigidity.core.sketch.model import Sketch

DIMENSIONS = {kind for kind, facts in KINDS.items() if facts.is_dimension}


class Builder:
    """Methods for geometry return its id, and ``add`` returns the constraint's number."""

    def __init__(self):
        self.geometry, self.constraints, self.external = [], [], []

    def element(self, element):
        self.geometry.append(element)
        return len(self.geometry) - 1

    def point(self, at):
        return self.element(Point(at))

    def line(self, start, end):
        return self.element(Line(start, end))

    def circle(self, centre, radius, span=None):
        return self.element(Circle(centre, radius, span))

    def fixed(self, element):
        self.external.append(element)
        return -2 - len(self.external)

    def add(self, *arguments, **fields):
        self.constraints.append(replace(from_arguments(arguments), **fields))
        return len(self.constraints)

    def pin(self, geo, pos, at):
        self.add("DistanceX", geo, pos, at[0])
        self.add("DistanceY", geo, pos, at[1])

    def path(self, *corners, closed=False):
        """Lines through the corners, joined by Coincident."""
        ends = corners[1:] + corners[:1] if closed else corners[1:]
        lines = [self.line(start, end) for start, end in zip(corners, ends, strict=False)]
        for a, b in zip(lines, lines[1:] + lines[:1] if closed else lines[1:], strict=False):
            self.add("Coincident", a, 2, b, 1)
        return lines

    def rectangle(self, x, y, width, height):
        """Bottom, right, top and left: four Coincident, two Horizontal, then two Vertical."""
        corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
        sides = self.path(*corners, closed=True)
        for kind, side in (("Horizontal", 0), ("Horizontal", 2), ("Vertical", 1), ("Vertical", 3)):
            self.add(kind, sides[side])
        return sides

    def sketch(self):
        parts = tuple(self.geometry), tuple(self.constraints), tuple(self.external)
        return Sketch("Sketch", "Sketch", *parts)


def as_data(sketch):
    """A sketch without external geometry as JSON data, for ``tests.harness.drawing.draw``."""
    return {
        "geometry": [(type(element).__name__, asdict(element)) for element in sketch.geometry],
        "constraints": [to_arguments(constraint) for constraint in sketch.constraints],
    }
