"""Seeded random sketches on a coarse grid, which is full of special positions."""

import math
import random
from functools import cache

import numpy as np
import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.model import Ref, Sketch, vertex_positions
from freecad_rigidity.core.sketch.outline import location
from freecad_rigidity.core.sketch.system import System, broken_constraints
from tests.builder import Builder
from tests.diagnosis import dense


def _geometry(rng):
    builder = Builder()
    grid = [(float(x), float(y)) for x in (-4, 0, 4) for y in (-4, 0, 4)]
    for _ in range(rng.randint(2, 5)):
        if rng.random() < 0.7:
            builder.line(*rng.sample(grid, 2))
        else:
            start = rng.randrange(4) * math.pi / 2
            builder.circle(rng.choice(grid), 4.0, (start, start + rng.randint(1, 3) * math.pi / 2))
    return builder


def candidate(rng, sketch):
    edges = range(len(sketch.geometry))
    points = [Ref(geo, pos) for geo in edges for pos in vertex_positions(sketch.geometry[geo])]
    (a, b), (p, q, r) = rng.sample(edges, 2), rng.sample(points, 3)
    (px, py), (qx, qy) = location(sketch, p), location(sketch, q)
    return rng.choice(
        [
            *[("Coincident", *p, *q)] * 6,
            *[(kind, a) for kind in ("Horizontal", "Vertical")],
            *[(kind, a, b) for kind in ("Parallel", "Perpendicular", "Tangent", "Equal")],
            ("PointOnObject", *p, rng.choice([a, -1, -2])),
            ("Symmetric", *p, *q, rng.choice([a, -1, -2])),
            ("Symmetric", *p, *q, *r),
            ("Distance", *p, *q, math.dist((px, py), (qx, qy))),
            ("DistanceX", *p, *q, qx - px),
            ("DistanceY", *p, py),
            ("Radius", a, 4.0),
        ]
    )


@cache
def random_sketch(seed):
    """Constraints that the drawing satisfies, so none conflict."""
    rng = random.Random(seed)
    builder = _geometry(rng)
    wanted = rng.randint(3, 4 * len(builder.geometry))
    for _ in range(6 * wanted):
        arguments = candidate(rng, builder.sketch())
        trial = Sketch("", "", tuple(builder.geometry), (from_arguments(arguments),))
        is_sound = not System(trial).malformed and not broken_constraints(trial)
        if is_sound and len(builder.constraints) < wanted:
            builder.add(*arguments)
    return builder.sketch()


@pytest.mark.parametrize("seed", [*range(120), 381])
def test_against_the_dense_jacobian(seed):
    diagnosis = examine(random_sketch(seed), Options())
    report, analysis = diagnosis.report, diagnosis.analysis
    jacobian = dense.difference_jacobian(analysis.system, analysis.system.drawn)
    rank = dense.rank(jacobian, 1e-5)
    assert report.first_order_dof == np.sum(analysis.system.free) - rank
    assert bool(report.dependencies) == (rank < len(jacobian))
    assert report.status != "conflicting"
    assert (report.dof < report.first_order_dof) <= bool(report.dependencies)
    for dependency in report.dependencies:
        assert dense.is_minimal_dependent(analysis, dependency.constraints)


@pytest.mark.slow
def test_the_true_freedom_is_that_of_finite_motions():
    reports = {seed: diagnose(random_sketch(seed)) for seed in range(45)}
    finite = {seed: dense.finite_dof(System(random_sketch(seed))) for seed in reports}
    known = [seed for seed in reports if finite[seed] is not None]
    assert sum(reports[seed].dof < reports[seed].first_order_dof for seed in known) >= 5
    assert [reports[seed].dof for seed in known] == [finite[seed] for seed in known]


@pytest.mark.parametrize("seed", range(40))
def test_a_shaken_drawing_is_no_conflict(seed):
    system = System(random_sketch(seed))
    shake = np.random.default_rng(seed).normal(0, 0.02, len(system.drawn)) * system.free
    assert diagnose(system.variables.sketch_at(system.drawn + shake)).status != "conflicting"
