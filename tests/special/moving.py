"""Change a sketch's dimensions until a condition holds, and look at the Jacobian there."""

import cmath
import math

import numpy as np

from freecad_rigidity.core.dependence.linearisation import Linearisation
from freecad_rigidity.core.diagnosis.special.nearby import nearby_conditions, simultaneous_groups
from freecad_rigidity.core.diagnosis.special.pose import Pose
from freecad_rigidity.core.diagnosis.special.stresses import StressForces
from freecad_rigidity.core.diagnosis.structure import play
from freecad_rigidity.core.numerics.evaluation import Evaluator
from freecad_rigidity.core.numerics.least_squares import solve
from freecad_rigidity.core.sketch import forms
from freecad_rigidity.core.sketch.equations import Equation

_STEPS = 8


def conditions(analysis):
    scene = Pose(play(analysis).joints, analysis.here)
    loaded = {
        f for stress in analysis.stresses for f in StressForces(scene, stress.shares, 1e-5).pushes
    }
    groups = simultaneous_groups(scene, nearby_conditions(scene, analysis, loaded).conditions)
    return scene, [condition for group in groups for condition in group]


def _closing(scene, condition):
    """An equation that holds now, and the value at which the margin is zero."""
    ends = [slot for _, chord in condition.forces for p in chord for slot in (p, p + 1)]
    if condition.shape == "coincident":
        slots = tuple(slot for p in condition.points for slot in (p, p + 1))
        return Equation(forms.DISTANCE, slots, condition.margin), 1e-7 * condition.margin
    first = condition.forces[0]
    if condition.shape == "aligned":
        second = condition.forces[1]
        span, direction = scene.span(second.chord), scene.direction(second)
    else:
        origin = scene.layout.origin
        ends += [origin, origin + 1, origin + 2, origin + 3]
        span, direction = 1, 1 if condition.shape == "horizontal" else 1j
    gap = math.remainder(cmath.phase(direction / scene.direction(first)), math.pi)
    shared = set(first.chord).intersection(condition.forces[-1].chord)
    if condition.margin > math.pi / 2 - 1e-6 and len(shared) == 1 and first.sense == second.sense:
        # Two bars open out until they are in line.
        (middle,) = shared
        a, b = (scene.at(sum(f.chord) - middle) - scene.at(middle) for f in condition.forces)
        gap = cmath.phase(-b / a)
    assert abs(abs(gap) - condition.margin) < 1e-9
    now = cmath.phase(span / scene.span(first.chord))
    return Equation(forms.ANGLE, tuple(ends), now), now - gap


def moved_onto(analysis, scene, condition):
    """A position with other dimensions at which the margin is zero, or None if none is found."""
    system = analysis.system
    closing, goal = _closing(scene, condition)
    free = np.r_[system.free, [False] * 4]
    free[list(scene.held)] = False
    position = np.r_[analysis.position, 0, 0, system.size, 0]
    kept = [equation for equation in system.equations if not equation.gain]
    evaluator = Evaluator([*kept, closing], free, system.size)
    for value in np.linspace(closing.value, goal, _STEPS + 1)[1:]:
        values = np.r_[evaluator.values[:-1], value]
        solution = solve(evaluator, position, 1e-12 * system.size, values=values, iterations=30)
        position = solution.position
        if solution.error > 1e-9 * system.size:
            return None
    return position[:-4]


def dense(here):
    matrix = np.zeros((len(here.rows), len(here.position)))
    for index, row in enumerate(here.rows):
        matrix[index, list(row)] = list(row.values())
    return matrix


def weakest(analysis, position):
    """The singular value of the Jacobian that is the last one above zero where the sketch is."""
    matrix = dense(Linearisation(analysis.system.evaluator, position))
    return np.linalg.svd(matrix, compute_uv=False)[analysis.here.echelon.rank - 1]


def has_collapsed(analysis, position):
    """Whether some line or radius has all but vanished on the way."""
    evaluator = analysis.system.evaluator
    return (evaluator.spans(position) < 1e-3 * evaluator.spans(analysis.position)).any()
