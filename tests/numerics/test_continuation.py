"""The continuation against closed forms, on equations that know no sketch."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from freecad_rigidity.core.numerics.arclength import follow
from freecad_rigidity.core.numerics.continuation import (
    Homotopy,
    Outcome,
    StepControl,
    secant_path,
    trace,
)
from freecad_rigidity.core.numerics.evaluation import Evaluator
from freecad_rigidity.core.numerics.measures import Form
from freecad_rigidity.core.numerics.open_system import OpenSystem
from freecad_rigidity.core.sketch.forms import ANGLE, COORDINATE, DIFFERENCE, DISTANCE


class Row(NamedTuple):
    form: Form
    slots: tuple
    value: float = 0.0
    gain: float = 0.0


def opened(rows, start, free, spans=(), **options):
    """The first row is the open one."""
    is_free = np.isin(np.arange(len(start)), free)
    span_slots = np.array(spans, dtype=int).reshape(-1, 4)
    return OpenSystem(rows, 0, np.array(start, dtype=float), is_free, 5.0, span_slots, **options)


def on_circle():
    """The point (3, 4) on a circle round the origin, with its x open."""
    return opened([Row(COORDINATE, (2,)), Row(DISTANCE, (0, 1, 2, 3))], [0, 0, 3, 4], [2, 3])


def four_bar(crank, coupler, rocker, ground, angle):
    """The crank's angle is open. Its tip and the coupler's end are two slots each, and tied."""
    tip = crank * np.exp(1j * angle)
    reach = abs(ground - tip)
    bend = math.acos((coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach))
    knee = tip + coupler * (ground - tip) / reach * np.exp(1j * bend)
    start = [0, 0, ground, 0, tip.real, tip.imag, tip.real, tip.imag, knee.real, knee.imag]
    links = [(0, 1, 4, 5), (6, 7, 8, 9), (2, 3, 8, 9)]
    rows = [Row(ANGLE, (0, 1, 2, 3, 0, 1, 4, 5)), Row(DIFFERENCE, (4, 6)), Row(DIFFERENCE, (5, 7))]
    return opened(rows + [Row(DISTANCE, link) for link in links], start, range(4, 10), links)


@pytest.mark.parametrize(("sense", "change"), [(1, 2.0), (-1, 8.0)])
def test_a_coordinate_on_a_circle_folds_at_the_radius(sense, change):
    branch = follow(on_circle(), sense)
    assert (branch.event, branch.change) == ("fold", pytest.approx(change, abs=1e-7))
    assert [math.hypot(*each[2:]) for _, each in branch.steps] == pytest.approx(
        [5.0] * len(branch.steps)
    )
    # There the coordinate's gradient is that of the radius, or its opposite.
    assert branch.end.stress(is_fold=True) == pytest.approx([1, -sense], abs=1e-4)


def test_a_target_before_the_fold_ends_the_branch():
    assert follow(on_circle(), 1, 1.5)[:2] == ("target", 1.5)


def test_a_position_between_two_steps_is_corrected_and_measured():
    branch = follow(on_circle(), -1)
    position = branch.corrected((branch.steps[1][1] + branch.steps[2][1]) / 2)
    assert math.hypot(*position[2:]) == pytest.approx(5, abs=1e-6)
    assert branch.change_at(1, position) == pytest.approx(3 - position[2])


def test_a_pitchfork_is_found_from_its_straight_branch():
    pitchfork = Form("ss", lambda load, x: x * (load - 1 - x * x))
    system = opened([Row(COORDINATE, (0,)), Row(pitchfork, (0, 1))], [-2.3, 0], [0, 1])
    branch = follow(system, 1)
    assert (branch.event, branch.change) == ("bifurcation", pytest.approx(3.3, abs=2e-5))
    assert follow(system, -1).event == "endless"


def test_a_hyperbola_ends_at_its_asymptote():
    product = Form("ss", lambda x, y: x * y)
    system = opened([Row(COORDINATE, (0,)), Row(product, (0, 1))], [2, 3], [0, 1])
    branch = follow(system, -1)
    assert (branch.event, branch.change) == ("asymptote", pytest.approx(2, abs=1e-6))
    assert follow(system, 1).event == "endless"


def test_a_root_is_not_followed_below_zero():
    root = Form("ss", lambda x, y: np.sqrt(x) - y)
    branch = follow(opened([Row(COORDINATE, (0,)), Row(root, (0, 1))], [1, 1], [0, 1]), -1)
    assert branch.change == pytest.approx(1, abs=1e-4)
    assert min(position[0] for _, position in branch.steps) >= 0


def test_a_straight_branch_collapses_in_closed_form():
    spans = [(0, 1, 4, 5), (2, 3, 4, 5)]
    system = opened([Row(COORDINATE, (4,))], [0, 0, 7, 0, 3, 0], [4], spans)
    ends = [follow(system, sense) for sense in (-1, 1)]
    assert [(each.event, each.span, each.is_straight) for each in ends] == [
        ("collapse", 0, True),
        ("collapse", 1, True),
    ]
    assert [each.change for each in ends] == pytest.approx([3, 4])


def test_a_chord_of_a_circle_collapses_on_a_curved_branch():
    rows = on_circle().equations
    branch = follow(opened(rows, [0, 0, 3, 4, -4, 3], [2, 3], [(2, 3, 4, 5)]), -1)
    assert (branch.event, branch.change) == ("collapse", pytest.approx(7, abs=1e-6))


@pytest.mark.parametrize("merges_ties", [True, False])
def test_a_rocker_stops_where_the_other_links_are_in_line(merges_ties):
    system = replace(four_bar(3, 2, 4.5, 4, angle=1.5), merges_ties=merges_ties)
    for sense, reach in ((1, 4.5 + 2), (-1, 4.5 - 2)):
        dead = math.acos((3**2 + 4**2 - reach**2) / (2 * 3 * 4))
        branch = follow(system, sense)
        assert (branch.event, branch.change) == ("fold", pytest.approx(abs(dead - 1.5), abs=1e-7))


def test_a_grashof_crank_turns_fully():
    assert follow(four_bar(1, 4, 3, 4, angle=1.0), 1)[:2] == ("endless", math.tau)


def test_a_parallelogram_bifurcates_where_it_lies_flat():
    system = four_bar(2, 4, 2, 4, angle=1.0)
    for sense, change in ((-1, 1.0), (1, math.pi - 1)):
        branch = follow(system, sense)
        assert (branch.event, branch.change) == ("bifurcation", pytest.approx(change, abs=1e-5))


def test_each_outcome_scales_the_next_step_by_its_own_factor():
    class Scripted:
        def __init__(self):
            self.lengths = []

        def predict(self, length):
            self.lengths.append(length)
            return list(Outcome)[len(self.lengths) - 1] if len(self.lengths) <= 5 else None

        def correct(self, outcome):
            return self.lengths[-1], outcome

    path = Scripted()
    trace(path, 1.0, StepControl(failed=0.5, overshot=0.25, hard=2, fair=3, easy=5), 100)
    assert path.lengths == [1, 0.5, 0.125, 0.25, 0.75, 3.75]


def test_a_secant_path_creeps_up_to_a_wall():
    path = secant_path(lambda at: at if at[0] < 2.8 else None, np.zeros(1), np.ones(1), 9, 3)
    assert np.ravel(path).tolist() == [1, 2, 2.5, 2.75]


def test_halved_steps_count_towards_a_secant_path():
    path = secant_path(lambda at: at if at[0] < 2.8 else None, np.zeros(1), np.ones(1), 3, 3)
    assert np.ravel(path).tolist() == [1, 2, 2.5]


@pytest.mark.filterwarnings("error")
def test_a_zero_step_leads_nowhere():
    assert secant_path(lambda at: at, np.ones(2), np.zeros(2), 3, 3) == []


@pytest.mark.parametrize(("most_steps", "has_ended"), [(2, False), (3, True)])
def test_a_path_learns_of_its_end_only_if_a_step_is_left(most_steps, has_ended):
    class TwoSteps:
        taken, has_ended = 0, False

        def predict(self, length):
            self.has_ended = self.taken == 2
            return None if self.has_ended else length

        def correct(self, length):
            self.taken += 1
            return length, Outcome.FAIR

    path = TwoSteps()
    trace(path, 1.0, StepControl(), most_steps)
    assert (path.taken, path.has_ended) == (2, has_ended)


def test_a_homotopy_goes_as_far_as_the_circle_allows():
    rows = [Row(COORDINATE, (2,), 11.0), Row(DISTANCE, (0, 1, 2, 3), 5.0)]
    evaluator = Evaluator(rows, np.array([False, False, True, True]), 5.0)
    way_left, _ = Homotopy(evaluator, np.array([-8.0, 0])).furthest(on_circle().start, 1e-7)
    assert way_left == pytest.approx(6 / 8, abs=1e-3)
