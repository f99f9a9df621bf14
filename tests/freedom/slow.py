"""Slow twins: a dense null space, and the sketch really moved to a few random positions."""

import itertools

import networkx
import numpy as np

from freecad_rigidity.core.sketch.geometry import Circle
from freecad_rigidity.core.sketch.model import Ref, vertex_positions


def dense_jacobian(evaluator, position):
    entries, weights = evaluator.jacobian(position)
    jacobian = np.zeros((len(weights), len(position)))
    jacobian[evaluator.entry_rows, evaluator.entry_slots] = entries
    return jacobian * weights[:, None], weights


def null_space(system, position):
    """Orthonormal columns over all slots."""
    jacobian = dense_jacobian(system.evaluator, position)[0]
    still = np.eye(len(position))[~_loose(system)]
    _, strengths, axes = np.linalg.svd(np.vstack([jacobian, still, np.zeros(len(position))]))
    return axes[(strengths > 1e-7).sum() :].T


def _loose(system):
    loose = system.free.copy()
    for geo in system.blocked:
        loose[system.variables.slots_of(geo)] = False
    return loose


def moved_positions(analysis, count=3):
    """Solutions a few hundredths of the sketch's size away, by Gauss-Newton."""
    system, rng, found = analysis.system, np.random.default_rng(1), []
    directions, loose = null_space(system, analysis.position), _loose(system)
    for _ in range(count):
        step = directions @ rng.normal(size=directions.shape[1])
        position = analysis.position + step * 0.03 * system.size / (np.abs(step).max() or 1)
        for _ in range(30):
            jacobian, weights = dense_jacobian(system.evaluator, position)
            errors = system.evaluator.residuals(position) * weights
            if np.abs(errors).max(initial=0) < 1e-13 * system.size:
                break
            position[loose] -= np.linalg.lstsq(jacobian[:, loose], errors, rcond=1e-8)[0]
        assert np.abs(errors).max(initial=0) < 1e-10 * system.size
        found.append(position)
    return found


def _points(system, geo):
    positions = vertex_positions(system.sketch.geometry[geo])
    return [system.variables.vertices[Ref(geo, pos)][0] for pos in positions]


def place(position, slot):
    return complex(position[slot], position[slot + 1])


def is_constant(analysis, positions, measure):
    now = measure(analysis.position)
    return all(abs(measure(each) - now) < 1e-8 * analysis.system.size for each in positions)


def moving_elements(analysis, positions):
    slots_of, count = analysis.system.variables.slots_of, len(analysis.system.sketch.geometry)
    change = np.abs(np.array(positions) - analysis.position).max(axis=0)
    return [
        geo for geo in range(count) if change[slots_of(geo)].max() > 1e-8 * analysis.system.size
    ]


def is_rigid(analysis, positions, geos):
    """Whether points, lines and circles keep their radii and all distances between vertices."""
    system = analysis.system
    points = [point for geo in geos for point in _points(system, geo)]
    circles = [geo for geo in geos if isinstance(system.sketch.geometry[geo], Circle)]
    measures = [lambda x, s=system.variables.shapes[geo][2]: x[s] for geo in circles]
    for a, b in itertools.combinations(points, 2):
        measures.append(lambda x, a=a, b=b: abs(place(x, a) - place(x, b)))
    return all(is_constant(analysis, positions, measure) for measure in measures)


def rigid_bodies(analysis, positions):
    """The maximal sets of two or more moving elements of which every pair is rigid."""
    pairs = itertools.combinations(moving_elements(analysis, positions), 2)
    graph = networkx.Graph(pair for pair in pairs if is_rigid(analysis, positions, pair))
    return {frozenset(clique) for clique in networkx.find_cliques(graph)}
