"""Where a margin is zero the Jacobian is singular, and its stress names the same condition."""

import numpy as np
import pytest

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.linearisation import Linearisation
from freecad_rigidity.core.diagnosis.special import name_condition
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.system import System
from tests.graphs.random_sketches import random_sketch
from tests.special import moving, sketches


def weakest_at_zero_margins(all_sketches):
    """Leaves out the margins that close only at infinity or through a collapse."""
    found = []
    for sketch in all_sketches:
        system = System(sketch)
        if system.malformed or (analysis := analyse(system)).stresses:
            continue
        scene, conditions = moving.conditions(analysis)
        for condition in conditions[:3]:
            if condition.shape not in ("other", "concurrent"):
                position = moving.moved_onto(analysis, scene, condition)
                if position is not None and not moving.has_collapsed(analysis, position):
                    assert moving.weakest(analysis, analysis.position) > 1e-5
                    found.append(moving.weakest(analysis, position))
    return found


def test_the_jacobian_of_a_real_sketch_is_singular_where_a_margin_is_zero(corpus):
    found = weakest_at_zero_margins(s for _, s in corpus if len(s.constraints) <= 60)
    assert len(found) > 80
    assert max(found) < 1e-6


@pytest.mark.slow
def test_the_jacobian_of_a_random_sketch_is_singular_where_a_margin_is_zero():
    # Every third sketch is off the grid, so that no part of it is rigid by chance.
    found = weakest_at_zero_margins(map(random_sketch, range(0, 3600, 3)))
    assert len(found) > 40
    assert max(found) < 1e-6


@pytest.mark.parametrize(
    ("builder", "kind", "phrase"),
    [
        (sketches.knee(0.005), "collinear", "Vertex1, Vertex2 and Vertex3 are in line"),
        (
            sketches.hinged_plate((40, 0.01)),
            "collinear",
            "Vertex1, Vertex4 and Vertex5 are in line",
        ),
        (sketches.arch(0.005), "collinear", "Vertex1, Vertex4 and Vertex7 are in line"),
        (
            sketches.triad(0.005),
            "concurrent",
            "Distance (4), Distance (5) and Distance (6) aim at one point",
        ),
    ],
)
def test_a_stress_names_its_condition_from_close_by(builder, kind, phrase):
    sketch = builder.sketch()
    system = System(sketch)
    here = Linearisation(system.evaluator, system.drawn)
    left, strengths, _ = np.linalg.svd(moving.dense(here), full_matrices=False)
    assert 1e-7 < strengths[-1] < 1e-3
    named = name_condition(Wording(sketch), system, here, dict(enumerate(left[:, -1].tolist())))
    assert (named.kind, named.phrase) == (kind, phrase)
