"""Runs inside FreeCAD: the ways in which a sound profile gets damaged.

Each takes a live sketch and a random source, and returns whether the sketch lent itself to it.
None uses the add-on, so what is wrong afterwards is known without it.
"""

import math

import FreeCAD
import Part
import Sketcher

START, END = 1, 2
UP = FreeCAD.Vector(0, 0, 1)
_OPEN_CURVES = Part.LineSegment, Part.ArcOfCircle
_WITH_ENDS = *_OPEN_CURVES, Part.ArcOfConic, Part.BSplineCurve
_CURVES = *_WITH_ENDS, Part.Circle, Part.Ellipse


def _edges(sketch, kinds=_CURVES):
    drawn = enumerate(sketch.Geometry)
    return [
        geo for geo, each in drawn if isinstance(each, kinds) and not sketch.getConstruction(geo)
    ]


def _joints(sketch, kinds=("Coincident", "Tangent"), curves=_CURVES):
    """The index and the two ends of each constraint that joins two edges."""
    edges = _edges(sketch, curves)
    joints = []
    for index, each in enumerate(sketch.Constraints):
        ends = [(each.First, each.FirstPos), (each.Second, each.SecondPos)]
        if each.Type in kinds and all(geo in edges and pos in (START, END) for geo, pos in ends):
            joints.append((index, ends))
    return joints


def _between(rng, least, most):
    return math.exp(rng.uniform(math.log(least), math.log(most)))


def _direction(rng):
    angle = rng.uniform(0, math.tau)
    return FreeCAD.Vector(math.cos(angle), math.sin(angle), 0)


def _point_on(curve, share):
    return curve.value(curve.FirstParameter + share * (curve.LastParameter - curve.FirstParameter))


def _shorten(sketch, ends):
    """``ends`` has triples of an edge, its end and a length. A negative length extends it."""
    curves = sketch.Geometry
    for geo, pos, length in ends:
        curve, at = curves[geo], sketch.getPoint(geo, pos)
        first, last = curve.FirstParameter, curve.LastParameter
        step = length / curve.length() * (last - first)
        if (curve.StartPoint - at).Length < (curve.EndPoint - at).Length:
            curve.setParameterRange(first + step, last)
        else:
            curve.setParameterRange(first, last - step)
    sketch.Geometry = curves


def _join(sketch, *pairs):
    sketch.addConstraint([Sketcher.Constraint("Coincident", *a, *b) for a, b in pairs])


def _meetings(sketch, curve):
    """How often a new curve would meet the profile."""
    drawn = Part.Compound([sketch.Geometry[geo].toShape() for geo in _edges(sketch)])
    points = [vertex.Point for vertex in drawn.section(curve.toShape()).Vertexes]
    return len({(round(point.x, 5), round(point.y, 5)) for point in points})


def _is_apart(sketch, ends):
    sketch.solve()
    return (sketch.getPoint(*ends[0]) - sketch.getPoint(*ends[1])).Length > 1e-6


def short_end(sketch, rng):
    if not (joints := _joints(sketch, curves=_OPEN_CURVES)):
        return False
    index, ends = rng.choice(joints)
    geo, pos = rng.choice(ends)
    sketch.delConstraint(index)
    _shorten(sketch, [(geo, pos, sketch.Geometry[geo].length() * _between(rng, 1e-5, 0.05))])
    return _is_apart(sketch, ends)


def corner_parted_by_a_dimension(sketch, rng):
    bound = [path for path, _ in sketch.ExpressionEngine]
    if bound or not (joints := _joints(sketch, ["Coincident"])):
        return False
    index, ends = rng.choice(joints)
    sketch.delConstraint(index)
    sizes = [
        (index, each.Value)
        for index, each in enumerate(sketch.Constraints)
        if each.Type.startswith("Distance") and each.Driving and each.First in dict(ends)
    ]
    if not sizes:
        return False
    index, value = rng.choice(sizes)
    sketch.setDatum(index, value * (1 - _between(rng, 1e-4, 0.02)))
    return _is_apart(sketch, ends)


def imported_outline(sketch, rng):
    edges = _edges(sketch, _OPEN_CURVES)
    if len(edges) < 3 or sketch.ExpressionEngine or len(edges) < len(_edges(sketch, _WITH_ENDS)):
        return False
    sketch.deleteAllConstraints()
    least = min(sketch.Geometry[geo].length() for geo in edges)
    chosen = rng.sample(edges, max(2, len(edges) // 2))
    _shorten(sketch, [(geo, END, least * _between(rng, 1e-5, 0.005)) for geo in chosen])
    return True


def lost_coincidence(sketch, rng):
    if not (joints := _joints(sketch, ["Coincident"])):
        return False
    freedom = sketch.DoF
    sketch.delConstraint(rng.choice(joints)[0])
    sketch.solve()
    return freedom < sketch.DoF


def bare_copy(sketch, rng):
    curve = sketch.Geometry[rng.choice(_edges(sketch))]
    sketch.addGeometry(curve.toShape().Curve if curve.isClosed() else _part_of(curve, 0, 1))
    return True


def line_drawn_again(sketch, rng):
    if not (lines := _edges(sketch, Part.LineSegment)):
        return False
    geo = rng.choice(lines)
    first, last = rng.sample([START, END], 2)
    new = sketch.addGeometry(Part.LineSegment(*(sketch.getPoint(geo, p) for p in (first, last))))
    _join(sketch, ((new, START), (geo, first)), ((new, END), (geo, last)))
    # The copy takes over what held the old line, as where a user goes on with the wrong one.
    rows = sketch.Constraints
    for row in rows:
        if row.First == geo and not row.FirstPos and row.Type in ("Horizontal", "Vertical"):
            row.First = new
    sketch.Constraints = rows
    return True


def _part_of(curve, first, last):
    edge = curve.toShape()
    low, high = edge.ParameterRange
    return edge.Curve.trim(low + first * (high - low), low + last * (high - low))


def inner_part(sketch, rng):
    curve = sketch.Geometry[rng.choice(_edges(sketch))]
    sketch.addGeometry(_part_of(curve, rng.uniform(0.1, 0.4), rng.uniform(0.6, 0.9)))
    return True


def part_from_a_corner(sketch, rng):
    if not (lines := _edges(sketch, Part.LineSegment)):
        return False
    geo = rng.choice(lines)
    new = sketch.addGeometry(_part_of(sketch.Geometry[geo], 0, rng.uniform(0.2, 0.8)))
    _join(sketch, ((new, START), (geo, START)))
    return True


def spur_at_a_corner(sketch, rng):
    if not (edges := _edges(sketch, _OPEN_CURVES)):
        return False
    geo = rng.choice(edges)
    at = sketch.getPoint(geo, END)
    spur = Part.LineSegment(at, at + _direction(rng) * 0.3 * sketch.Geometry[geo].length())
    if _meetings(sketch, spur) != 1:
        return False
    _join(sketch, ((sketch.addGeometry(spur), START), (geo, END)))
    return True


def spur_on_an_edge(sketch, rng):
    geo = rng.choice(_edges(sketch))
    curve = sketch.Geometry[geo]
    at = _point_on(curve, rng.uniform(0.2, 0.8))
    spur = Part.LineSegment(at, at + _direction(rng) * 0.1 * curve.length())
    if _meetings(sketch, spur) != 1:
        return False
    sketch.addConstraint(Sketcher.Constraint("PointOnObject", sketch.addGeometry(spur), START, geo))
    return True


def diagonal(sketch, rng):
    if len(edges := _edges(sketch, _OPEN_CURVES)) < 4:
        return False
    ends = [(geo, END) for geo in rng.sample(edges, 2)]
    a, b = (sketch.getPoint(*end) for end in ends)
    if (a - b).Length < 1e-3:
        return False
    chord = Part.LineSegment(a, b)
    middle = Part.Vertex(_point_on(chord, 0.5))
    is_clear = all(sketch.Geometry[g].toShape().distToShape(middle)[0] > 1e-3 for g in edges)
    if not is_clear or _meetings(sketch, chord) != 2:
        return False
    new = sketch.addGeometry(chord)
    _join(sketch, ((new, START), ends[0]), ((new, END), ends[1]))
    return True


def hole_across_an_edge(sketch, rng):
    curve = sketch.Geometry[rng.choice(_edges(sketch))]
    hole = Part.Circle(_point_on(curve, rng.uniform(0.3, 0.7)), UP, 0.08 * curve.length())
    if _meetings(sketch, hole) != 2:
        return False
    sketch.addGeometry(hole)
    return True


def line_across_an_edge(sketch, rng):
    curve = sketch.Geometry[rng.choice(_edges(sketch))]
    at, reach = _point_on(curve, rng.uniform(0.3, 0.7)), _direction(rng) * 0.1 * curve.length()
    line = Part.LineSegment(at - reach, at + reach)
    if _meetings(sketch, line) != 1:
        return False
    sketch.addGeometry(line)
    return True


def bow_tie(sketch, rng):
    """The two neighbours of a line each go to the other's end of it."""
    joints = _joints(sketch, ["Coincident"], Part.LineSegment)
    partners = {a: b for _, ends in joints for a, b in (ends, ends[::-1])}
    middles = [geo for geo, pos in partners if pos == START and (geo, END) in partners]
    if sketch.ExpressionEngine or not middles:
        return False
    geo = rng.choice(middles)
    pairs = (partners[geo, START], (geo, END)), (partners[geo, END], (geo, START))
    curves = sketch.Geometry
    for (other, pos), target in pairs:
        setattr(
            curves[other], "StartPoint" if pos == START else "EndPoint", sketch.getPoint(*target)
        )
    crossing = [curves[other] for (other, _), _ in pairs]
    meets = crossing[0].toShape().distToShape(crossing[1].toShape())
    corners = [each for line in crossing for each in (line.StartPoint, line.EndPoint)]
    if meets[0] > 1e-7 or any((meets[1][0][0] - each).Length < 1e-3 for each in corners):
        return False
    moved = {other for (other, _), _ in pairs}
    kept = [each for _, each in joints if geo not in dict(each)]
    sketch.Constraints = [
        row for row in sketch.Constraints if moved.isdisjoint((row.First, row.Second, row.Third))
    ]
    sketch.Geometry = curves
    _join(sketch, *pairs, *(each for each in kept if not moved.isdisjoint(dict(each))))
    return True


def speck(sketch, rng):
    """What a double click leaves at a corner."""
    if not (edges := _edges(sketch, _OPEN_CURVES)):
        return False
    geo = rng.choice(edges)
    at = sketch.getPoint(geo, END)
    new = sketch.addGeometry(Part.LineSegment(at, at + _direction(rng) * _between(rng, 2e-6, 5e-4)))
    _join(sketch, ((new, START), (geo, END)))
    return True


def sliver_in_a_corner(sketch, rng):
    if not (joints := _joints(sketch, ["Coincident"], _OPEN_CURVES)):
        return False
    index, ends = rng.choice(joints)
    sketch.delConstraint(index)
    _shorten(sketch, [(*ends[0], _between(rng, 1e-5, 5e-4))])
    new = sketch.addGeometry(Part.LineSegment(*(sketch.getPoint(*end) for end in ends)))
    _join(sketch, ((new, START), ends[0]), ((new, END), ends[1]))
    return _is_apart(sketch, ends)


DAMAGES = {
    "gap": [short_end, corner_parted_by_a_dimension, imported_outline],
    "unjoined": [lost_coincidence],
    "duplicate": [bare_copy, line_drawn_again],
    "overlap": [inner_part, part_from_a_corner],
    "branch": [spur_at_a_corner, spur_on_an_edge, diagonal],
    "crossing": [hole_across_an_edge, line_across_an_edge, bow_tie],
    "tiny": [speck, sliver_in_a_corner],
}
