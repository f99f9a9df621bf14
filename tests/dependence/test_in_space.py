"""The dependence layer on a subject that is no sketch: bars and joints in space."""

import math
from itertools import combinations

import numpy as np
import pytest

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.dependence.protocol import ConstraintSystem
from freecad_rigidity.core.numerics.evaluation import Evaluator
from freecad_rigidity.core.numerics.measures import Form
from freecad_rigidity.core.sketch.equations import Equation

BAR = Form("vv", lambda a, b: np.sqrt(((b - a) ** 2).sum(axis=0)), ((0, 1),))


class Truss(ConstraintSystem):
    """Bar n is constraint n. ``lengths`` replace those that are drawn."""

    held = ()

    def __init__(self, joints, bars, lengths=None):
        self.bars = bars
        self.drawn = np.array(joints, dtype=float).ravel()
        self.size, self.rounding, self.tolerance = 10.0, 2e-14, 1e-6
        equations = []
        for number, (a, b) in enumerate(bars, 1):
            length = (lengths or {}).get(number, math.dist(joints[a], joints[b]))
            slots = tuple(3 * joint + axis for joint in (a, b) for axis in range(3))
            equations.append(Equation(BAR, slots, length, gain=1.0))
        self.evaluator = Evaluator(equations, np.ones(len(self.drawn), dtype=bool), self.size)
        self.owners = list(range(1, len(bars) + 1))
        self.rows_of = {number: range(number - 1, number) for number in self.owners}
        self.own_rows = {}

    @property
    def tolerances(self):
        return np.full(len(self.bars), self.tolerance)

    def elements_of(self, constraint):
        return list(self.bars[constraint - 1])

    def element_sizes(self, position):
        return np.zeros(0, dtype=int), np.zeros(0)


def verdicts(truss):
    analysis = analyse(truss)
    return analysis.dof, [(each.kind, len(each.constraints)) for each in dependent_sets(analysis)]


@pytest.mark.parametrize(("lengths", "kind"), [({}, "redundant"), ({18: 50.0}, "conflicting")])
def test_the_double_banana_hinges_although_its_count_is_right(lengths, kind):
    joints = np.random.default_rng(1).uniform(0, 10, (8, 3)).tolist()
    halves = (0, 1, 2, 3, 4), (0, 1, 5, 6, 7)
    bars = [pair for half in halves for pair in combinations(half, 2) if pair != (0, 1)]
    assert verdicts(Truss(joints, bars, lengths)) == (7, [(kind, 18)])


def test_a_flat_tetrahedron_is_singular():
    joints = (0, 0, 0), (9, 0, 0), (0, 8, 0), (2, 3, 0)
    assert verdicts(Truss(joints, list(combinations(range(4), 2)))) == (6, [("singular", 6)])


def test_a_triangle_that_cannot_close_is_a_conflict():
    joints = (0, 0, 0), (4, 0, 1), (0, 3, 2)
    assert verdicts(Truss(joints, [(0, 1), (1, 2), (0, 2)], {2: 20.0}))[1] == [("conflicting", 3)]
