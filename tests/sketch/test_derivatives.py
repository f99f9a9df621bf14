"""Complex-step derivatives against plain finite differences, for every form."""

import numpy as np
import pytest

from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.diagnosis.dense import difference_jacobian
from tests.sketch.forms import FORMS

CONSTRAINED = {label: sketch for label, sketch in FORMS.items() if System(sketch).equations}


def _jacobian(system, position):
    evaluator = system.evaluator
    matrix = np.zeros((len(system.equations), len(position)))
    matrix[evaluator.entry_rows, evaluator.entry_slots] = evaluator.jacobian(position)[0]
    return matrix


@pytest.mark.parametrize("label", CONSTRAINED)
def test_first_and_second_derivatives(label):
    system = System(CONSTRAINED[label])
    position = system.drawn
    slow = difference_jacobian(system, position)
    assert _jacobian(system, position)[:, system.free] == pytest.approx(slow, abs=1e-6)

    direction = np.random.default_rng(1).normal(size=len(position)) * system.free
    ahead, behind = (_jacobian(system, position + step * direction) for step in (1e-6, -1e-6))
    rows = range(len(system.equations))
    hessians = system.evaluator.hessians(position, rows)
    for row, bend in zip(rows, (ahead - behind) @ direction / 2e-6, strict=True):
        own = direction[list(system.equations[row].slots)]
        fast = own @ hessians[row] @ own if row in hessians else 0.0
        assert fast == pytest.approx(bend, rel=1e-4, abs=1e-5)


@pytest.mark.parametrize("label", FORMS)
def test_geometry_survives_the_way_through_its_variables(label):
    system = System(FORMS[label])
    again = System(system.variables.sketch_at(system.drawn))
    assert again.drawn == pytest.approx(system.drawn, abs=1e-6)


@pytest.mark.parametrize("x", [0.0, 1e9])
def test_second_derivatives_are_numbers_where_two_points_have_met(x):
    b = Builder()
    b.line((x, 0.0), (x, 5.0))
    b.add("Distance", b.line((x, 1.0), (x, 1.0)), 2.0)
    system = System(b.sketch())
    assert np.isfinite(system.evaluator.hessians(system.drawn, [0])[0]).all()


@pytest.mark.parametrize("name", FORMS)
def test_rates_are_the_jacobian_times_a_velocity(name):
    system = System(FORMS[name])
    evaluator = system.evaluator
    velocity = np.random.default_rng(0).normal(size=len(system.drawn)) * system.free
    terms = evaluator.jacobian(system.drawn)[0] * velocity[evaluator.entry_slots]
    slow = np.bincount(evaluator.entry_rows, terms, len(system.equations))
    assert evaluator.rates(system.drawn, velocity) == pytest.approx(slow, abs=1e-9)
