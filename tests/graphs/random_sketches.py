"""Random sketches whose geometry satisfies their constraints, many of them once too often."""

import cmath
import math
import random

from tests.builder import Builder


def _vec(z):
    return z.real, z.imag


def random_sketch(seed, attempts=40):
    """Lines and arcs on a few shared points. On a small grid, special positions abound."""
    rng, b = random.Random(seed), Builder()
    on_grid = seed % 3 != 0
    if on_grid:
        grid = [complex(x, y) * 10 for x in range(-1, 2) for y in range(-1, 3)]
        spots = rng.sample(grid, rng.randint(3, 6))
    else:
        spots = [complex(rng.uniform(-20, 20), rng.uniform(-20, 20)) for _ in range(5)]
    points, lines, arcs = {(-1, 1): 0j}, {-1: (0j, 1), -2: (0j, 1j)}, {}
    for _ in range(rng.randint(2, 6)):
        p, q = rng.sample(spots, 2)
        if rng.random() < 0.3:
            centre = (p + q) / 2 + (q - p) * rng.choice([0, 0.5j, -0.5j])
            start = cmath.phase(p - centre)
            sweep = cmath.phase((q - centre) / (p - centre)) % math.tau
            geo = b.circle(_vec(centre), abs(p - centre), (start, start + sweep))
            arcs[geo], points[geo, 3] = (centre, abs(p - centre)), centre
        else:
            geo = b.line(_vec(p), _vec(q))
            lines[geo] = p, q
        points[geo, 1], points[geo, 2] = p, q
    for one, at in points.items():
        same = [other for other in points if other < one and abs(points[other] - at) < 1e-9]
        if same and rng.random() < 0.85:
            b.add("Coincident", *one, *rng.choice(same))
    wanted = len(b.constraints) + rng.randint(2, attempts // 3)
    for _ in range(attempts):
        true = [each for each in _true_constraints(rng, points, lines, arcs) if each]
        if len(b.constraints) < wanted and true:
            b.add(*rng.choice(true))
    return b.sketch()


def _true_constraints(rng, points, lines, arcs):
    (u, p), (v, q), (w, r) = rng.sample(sorted(points.items()), 3)
    (k, (a, b)), (m, (c, d)) = rng.sample(sorted(lines.items()), 2)
    turn, seen = (d - c) / (b - a), (p - a) / (b - a) * abs(b - a)

    def zero(value):
        return abs(value) < 1e-9

    if not zero(p - q):
        yield "Distance", *u, *v, abs(p - q)
        yield zero((p - q).imag) and ("Horizontal", *u, *v)
        yield zero((p - q).real) and ("Vertical", *u, *v)
        yield zero(p + q - 2 * r) and ("Symmetric", *u, *v, *w)
        yield zero(((q - a) / (b - a) * abs(b - a)).conjugate() - seen) and ("Symmetric", *u, *v, k)
        yield rng.choice([("DistanceX", *u, *v, (q - p).real), ("DistanceY", *u, *v, (q - p).imag)])
    if k >= 0:
        yield "Distance", k, abs(b - a)
        yield m >= 0 and zero(abs(turn) - 1) and ("Equal", k, m)
        yield zero(turn.imag) and ("Parallel", k, m)
        yield zero(turn.real) and ("Perpendicular", k, m)
        yield "Angle", k, m, cmath.phase(turn)
    if u[0] != k:
        yield ("PointOnObject", *u, k) if zero(seen.imag) else ("Distance", *u, k, abs(seen.imag))
    if arcs:
        (g, (centre, radius)), (h, (_, other)) = rng.choices(sorted(arcs.items()), k=2)
        yield "Radius", g, radius
        yield g != h and zero(radius - other) and ("Equal", g, h)
        yield u[0] != g and zero(abs(p - centre) - radius) and ("PointOnObject", *u, g)
        gap = abs(((centre - a) / (b - a)).imag) * abs(b - a) - radius
        yield zero(gap) and ("Tangent", k, g)


def random_upright_sketch(seed):
    """Two rounded corners and a few lines on a grid, under many relations and few dimensions."""
    rng, b = random.Random(seed), Builder()
    grid = [complex(x, y) * 10 for x in range(-2, 3) for y in range(3)]
    points, lines, arcs = {(-1, 1): 0j}, {-1: (0j, 1), -2: (0j, 1j)}, {}

    def add_line(p, q):
        geo = b.line(_vec(p), _vec(q))
        lines[geo], points[geo, 1], points[geo, 2] = (p, q), p, q
        return geo

    base = add_line(-10 + 0j, 10 + 0j)
    for centre, start, end in ((-10 + 10j, math.pi, 1), (10 + 10j, -math.pi / 2, 2)):
        geo = b.circle(_vec(centre), 10.0, (start, start + math.pi / 2))
        arcs[geo], points[geo, 3] = (centre, 10.0), centre
        points[geo, end], points[geo, 3 - end] = 2 * centre - 10j, points[base, end]
        b.add("Tangent", geo, 3 - end, base, end)
    for _ in range(2):
        p, q = rng.sample(grid, 2)
        q = rng.choice([q, complex(p.real, q.imag), complex(q.real, p.imag)])
        if p != q:
            add_line(p, q)
            add_line(-p.conjugate(), -q.conjugate())
    for _ in range(60):
        true = [each for each in _true_constraints(rng, points, lines, arcs) if each]
        rare = [each for each in true if each[0] not in ("Distance", "Angle", "Radius")]
        rare = [each for each in rare if each[0][:-1] != "Distance" or rng.random() < 0.05]
        if rare and len(b.constraints) < 20:
            b.add(*rng.choice(rare))
    return b.sketch()
