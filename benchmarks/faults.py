"""Seeded faults of the kinds that designers make, for sketches that are sound.

Each function gives the sketch with one fault and its geometry as it was, or None where the sketch
has no place for that kind. What is added may prove satisfiable, and then it is no fault.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations
from random import Random

from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.kinds import KINDS, record
from freecad_rigidity.core.sketch.model import (
    EDGE,
    H_AXIS,
    UNUSED,
    V_AXIS,
    Constraint,
    Kind,
    Ref,
    Sketch,
    vertex_positions,
)
from freecad_rigidity.core.sketch.outline import location
from freecad_rigidity.core.sketch.system import broken_constraints

Fault = Callable[[Sketch, Random], Sketch | None]
_NO_RELATIONS = {kind for kind, facts in KINDS.items() if facts.is_length} | {
    Kind.Angle,
    Kind.Weight,
    Kind.InternalAlignment,
    Kind.Block,
}
_FACTORS = 0.5, 0.8, 1.1, 1.5
_MOST_DRAWS = 40
_MOST_MIRRORED = 200


def _with(sketch: Sketch, *added: Constraint) -> Sketch:
    return replace(sketch, constraints=(*sketch.constraints, *added))


def _changed(sketch: Sketch, old: Constraint, new: Constraint) -> Sketch:
    constraints = tuple(new if each is old else each for each in sketch.constraints)
    return replace(sketch, constraints=constraints)


def _plain(constraint: Constraint) -> Constraint:
    return replace(constraint, name="", expression="", referenced=False)


def _edges(sketch: Sketch, kind: type) -> list[Ref]:
    return [Ref(geo) for geo, each in enumerate(sketch.geometry) if isinstance(each, kind)]


def _vertices(sketch: Sketch) -> list[Ref]:
    elements = enumerate(sketch.geometry)
    return [Ref(geo, pos) for geo, each in elements for pos in vertex_positions(each)]


def _length(sketch: Sketch, rng: Random) -> Constraint | None:
    lengths = [c for c in sketch.constraints if c.in_force and record(c).is_length and c.value]
    return rng.choice(lengths) if lengths else None


def _holds(sketch: Sketch, constraint: Constraint) -> bool:
    return not broken_constraints(replace(sketch, constraints=(constraint,)))


def _relation(sketch: Sketch, rng: Random, *, holding: bool) -> Sketch | None:
    lines = _edges(sketch, Line)
    circles = _edges(sketch, Circle)
    points = _vertices(sketch)
    forms = [
        (Kind.Horizontal, lines),
        (Kind.Vertical, lines),
        (Kind.Parallel, lines, lines),
        (Kind.Perpendicular, lines, lines),
        (Kind.Equal, lines, lines),
        (Kind.Equal, circles, circles),
        (Kind.Tangent, lines + circles, circles),
        (Kind.Coincident, points, points),
        (Kind.PointOnObject, points, lines + circles),
        (Kind.Symmetric, points, points, [Ref(H_AXIS), Ref(V_AXIS)]),
    ]
    forms = [form for form in forms if all(form[1:])]
    for _ in range(_MOST_DRAWS if forms else 0):
        kind, *pools = rng.choice(forms)
        refs = [rng.choice(pool) for pool in pools]
        relation = Constraint(kind, *refs)
        if len({ref.geo for ref in refs}) == len(refs) and _holds(sketch, relation) == holding:
            return _with(sketch, relation)
    return None


def repeated_dimension(sketch: Sketch, rng: Random) -> Sketch | None:
    old = _length(sketch, rng)
    return old and _with(sketch, _plain(old))


def wrong_dimension(sketch: Sketch, rng: Random) -> Sketch | None:
    """A dimension that the sketch has, again with another value."""
    old = _length(sketch, rng)
    return old and _with(sketch, replace(_plain(old), value=old.value * rng.choice(_FACTORS)))


def further_dimension(sketch: Sketch, rng: Random) -> Sketch | None:
    """The distance of two vertices, as drawn or not."""
    points = _vertices(sketch)
    if len(points) < 2:
        return None
    a, b = rng.sample(points, 2)
    value = math.dist(location(sketch, a), location(sketch, b)) * rng.choice((1, 1, *_FACTORS))
    return _with(sketch, Constraint(Kind.Distance, a, b, value=value)) if value > 1e-3 else None


def far_value(sketch: Sketch, rng: Random) -> Sketch | None:
    """A slip of the decimal point, in the dimension or in the cell that sets it."""
    old = _length(sketch, rng)
    return old and _changed(sketch, old, replace(old, value=old.value * rng.choice((0.1, 10))))


def bound_dimension(sketch: Sketch, rng: Random) -> Sketch | None:
    """A dimension that the sketch has, again from an expression that agrees or not."""
    old = _length(sketch, rng)
    if old is None:
        return None
    value = old.value * rng.choice((1, 1, *_FACTORS))
    return _with(sketch, replace(_plain(old), value=value, expression=f"{value} mm"))


def wrong_relation(sketch: Sketch, rng: Random) -> Sketch | None:
    return _relation(sketch, rng, holding=False)


def true_relation(sketch: Sketch, rng: Random) -> Sketch | None:
    return _relation(sketch, rng, holding=True)


def repeated_relation(sketch: Sketch, rng: Random) -> Sketch | None:
    relations = [c for c in sketch.constraints if c.in_force and c.kind not in _NO_RELATIONS]
    return _with(sketch, _plain(rng.choice(relations))) if relations else None


def edge_tangency(sketch: Sketch, rng: Random) -> Sketch | None:
    """Edge tangency beside an endpoint tangency, or with a Coincident in its place."""
    edges = {ref.geo for ref in _edges(sketch, Line | Circle)}
    smooth = [
        each
        for each in sketch.constraints
        if each.kind == Kind.Tangent and each.second.pos != EDGE and each.third.geo == UNUSED
        if each.in_force and {each.first.geo, each.second.geo} <= edges
    ]
    if not smooth:
        return None
    old = rng.choice(smooth)
    if rng.random() < 0.7:
        sketch = _changed(sketch, old, Constraint(Kind.Coincident, old.first, old.second))
    return _with(sketch, Constraint(Kind.Tangent, Ref(old.first.geo), Ref(old.second.geo)))


def mirrored(sketch: Sketch, rng: Random) -> Sketch | None:
    """Symmetric on up to four pairs of vertices that are mirror images in an axis."""
    at = {ref: location(sketch, ref) for ref in _vertices(sketch)[:_MOST_MIRRORED]}
    axis, x, y = rng.choice(((H_AXIS, 1, -1), (V_AXIS, -1, 1)))
    pairs = [
        Constraint(Kind.Symmetric, a, b, Ref(axis))
        for a, b in combinations(at, 2)
        if math.dist((x * at[a][0], y * at[a][1]), at[b]) < 1e-9 < 1e-6 * math.dist(at[a], at[b])
    ]
    return _with(sketch, *rng.sample(pairs, min(len(pairs), rng.randint(1, 4)))) if pairs else None


FAULTS: tuple[Fault, ...] = (
    repeated_dimension,
    wrong_dimension,
    further_dimension,
    far_value,
    bound_dimension,
    wrong_relation,
    true_relation,
    repeated_relation,
    edge_tangency,
    mirrored,
)


def damaged(sketch: Sketch, rng: Random, count: int) -> tuple[Sketch, list[str]]:
    """The sketch with up to ``count`` faults of different kinds, and their names."""
    names: list[str] = []
    for fault in rng.sample(FAULTS, len(FAULTS)):
        if len(names) < count and (worse := fault(sketch, rng)):
            sketch = worse
            names.append(fault.__name__)
    return sketch, names
