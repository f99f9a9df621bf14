"""Sketches of incidences, as a user would draw them."""

from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Line, Point
from freecad_rigidity.core.sketch.model import END, START, Constraint, Kind, Ref, Sketch


def worded(geometry, *constraints, external=()):
    return Wording(Sketch("Sketch", "Sketch", tuple(geometry), constraints, tuple(external)))


def on(point, line):
    return Constraint(Kind.PointOnObject, point, Ref(line))


def joined(first, second):
    return Constraint(Kind.Coincident, first, second)


def polygon(corners, *constraints):
    n = len(corners)
    edges = [Line(corners[i], corners[(i + 1) % n]) for i in range(n)]
    joints = [joined(Ref(i, END), Ref((i + 1) % n, START)) for i in range(n)]
    return worded(edges, *joints, *constraints)


def rectangle(*constraints):
    ways = [Constraint((Kind.Horizontal, Kind.Vertical)[i % 2], Ref(i)) for i in range(4)]
    return polygon([(10, 10), (50, 10), (50, 30), (10, 30)], *ways, *constraints)


def sketch_of(drawing, scale=100.0, shift=0.0):
    """A point element for each point, then for each line an edge from its first to its last."""
    configuration = drawing.configuration
    at = {p: tuple(shift + scale * x for x in drawing.cartesian(p)) for p in configuration.points}
    vertex = {p: Ref(i, START) for i, p in enumerate(at)}
    geometry, constraints = [Point(position) for position in at.values()], []
    for geo, line in enumerate(configuration.lines, len(at)):
        first, *inner, last = configuration.neighbours[line]
        geometry.append(Line(at[first], at[last]))
        constraints += [joined(Ref(geo, START), vertex[first]), joined(Ref(geo, END), vertex[last])]
        constraints += [on(vertex[point], geo) for point in inner]
    return worded(geometry, *constraints)


def affine_pappus():
    """A hexagon on two rails, with three pairs of parallel sides."""
    a, b, c = (10, 0), (20, 0), (40, 0)
    d, e, f = (3, 6), (6, 12), (12, 24)
    ring = polygon([a, e, c, f, b, d]).sketch
    rails = Line((2, 0), (50, 0)), Line((1, 2), (20, 40))
    constraints = [on(Ref(i, START), 6 + i % 2) for i in range(6)]
    constraints += [Constraint(Kind.Parallel, Ref(i), Ref(i + 3)) for i in range(3)]
    return worded([*ring.geometry, *rails], *ring.constraints, *constraints)
