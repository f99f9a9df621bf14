"""The graph of lengths, and that what any game calls dependent is so in every position."""

import math
from collections import Counter

import numpy as np
import pytest

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.linearisation import Linearisation
from freecad_rigidity.core.diagnosis.structure import play
from freecad_rigidity.core.numerics.least_squares import solve
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.graphs.random_sketches import random_sketch, random_upright_sketch
from tests.graphs.test_counting import evidence, is_dependent


def jacobian_elsewhere(analysis, rows, rng):
    """Far from the drawing, where just the relations among the rows hold. None if none is found."""
    system = analysis.system
    position = analysis.position + rng.uniform(-0.5, 0.5, len(system.free)) * system.free
    if relations := [row for row in sorted(rows) if not system.equations[row].gain]:
        solution = solve(system.evaluator.only(relations, system.free), position, system.rounding)
        if solution.error > 1e-10 or np.abs(solution.position - analysis.position).max() > 2:
            return None
        position = solution.position
    return Linearisation(system.evaluator, position).rows


@pytest.mark.slow
def test_every_circuit_is_dependent_wherever_its_relations_hold():
    counts, rng = Counter(), np.random.default_rng(0)
    for sketch in (*map(random_sketch, range(60)), *map(random_upright_sketch, range(100))):
        analysis = analyse(System(sketch))
        games = play(analysis)
        found = {
            "lengths": games.length_circuits(),
            "point-line": games.point_line_circuits(),
            "cad": games.cad_circuits(),
        }
        for name, circuits in found.items():
            for rows in {frozenset(circuit.rows) for circuit in circuits}:
                if (jacobian := jacobian_elsewhere(analysis, rows, rng)) is not None:
                    assert is_dependent(jacobian, rows), (sketch, name, rows)
                    counts[name] += 1
    assert min(counts[name] for name in found) > 150


def test_a_dependency_of_one_position_does_not_last_elsewhere(cases):
    analysis = analyse(System(cases.sketches["knee_straight.FCStd", "Sketch"]))
    rows = set(analysis.stresses[0].shares)
    assert is_dependent(analysis.here.rows, rows)
    assert not is_dependent(jacobian_elsewhere(analysis, rows, np.random.default_rng(0)), rows)


def test_a_ring_of_equal_lines_of_unknown_length():
    b = Builder()
    lines = [b.line((10.0 * n, 0.0), (10.0 * n + 3, 4.0)) for n in range(3)]
    for one, other in ((0, 1), (1, 2), (2, 0)):
        b.add("Equal", lines[one], lines[other])
    assert evidence(b.sketch()) == {(1, 2, 3): "count"}


def test_mirrored_lines_are_equal_already():
    b = Builder()
    left, right = b.line((-5.0, 1.0), (-2.0, 7.0)), b.line((5.0, 1.0), (2.0, 7.0))
    b.add("Symmetric", left, 1, right, 1, -2)
    b.add("Symmetric", left, 2, right, 2, -2)
    b.add("Equal", left, right)
    assert evidence(b.sketch()) == {(1, 2, 3): "count"}


def test_equal_arcs_on_a_level_tangent_have_level_centres():
    b = Builder()
    line = b.line((2.0, 1.0), (12.0, 1.0))
    left = b.circle((2.0, 4.0), 3.0, (math.pi, 1.5 * math.pi))
    right = b.circle((12.0, 4.0), 3.0, (-math.pi / 2, 0.0))
    b.add("Tangent", left, 2, line, 1)
    b.add("Tangent", line, 2, right, 1)
    b.add("Horizontal", line)
    b.add("Equal", left, right)
    b.add("Horizontal", left, 3, right, 3)
    assert evidence(b.sketch()) == {(1, 2, 3, 4, 5): "count"}


def test_a_width_sets_the_length_of_an_equal_line_in_the_point_line_graph():
    b = Builder()
    level, slanted = b.line((1.0, 1.0), (6.0, 1.0)), b.line((1.0, 3.0), (4.0, 7.0))
    b.add("Horizontal", level)
    b.add("DistanceX", level, 1, level, 2, 5.0)
    b.add("Equal", level, slanted)
    b.add("Distance", slanted, 5.0)
    games = play(analyse(System(b.sketch())))
    [circuit] = games.point_line_circuits()
    assert games.layout.constraints_of(circuit.rows) == (1, 2, 3, 4)
