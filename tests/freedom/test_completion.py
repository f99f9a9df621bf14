"""Completion chooses what a designer would, and rounds only where that moves little."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.sketch.geometry import Line
from tests.builder import Builder
from tests.freedom.sketches import analysed, regular_sketches, traced, with_added


def texts(sketch):
    return [each.text for each in complete(*analysed(sketch))]


def freehand_plate():
    b = Builder()
    b.rectangle(-17.3603, -9.1177, 60.0412, 39.9237)
    b.circle((-7.4012, 20.7711), 2.4871)
    return b


def test_sizes_come_first_then_the_own_edges_and_the_origin_last():
    assert texts(freehand_plate()) == [
        "Edge5 has a diameter of 4.97 mm",
        "Edge1 spans 60.04 mm in X",
        "Edge2 spans 39.92 mm in Y",
        "Vertex7 is 9.96 mm from the centre of Edge5 in X",
        "The centre of Edge5 is 10.03 mm from Vertex6 in Y",
        "The centre of Edge5 is 7.4 mm from RootPoint in X",
        "The centre of Edge5 is at Y = 20.77 mm",
    ]


def test_a_hole_in_the_middle_is_centred():
    b = Builder()
    b.rectangle(3, 4, 60, 40)
    b.circle((33, 24), 2)
    assert texts(b)[0] == "Vertex1 and Vertex4 are mirror images about the centre of Edge5"


def test_holes_mirror_each_other_in_a_centre_line():
    b = Builder()
    b.element(Line((10, 1), (10, 31), construction=True))
    b.circle((4, 12), 2)
    b.circle((16, 12), 2)
    assert "The centre of Edge2 and the centre of Edge3 are mirror images about Edge1" in texts(b)


def test_a_chamfer_gets_its_round_legs_and_not_its_odd_length():
    b = Builder()
    b.path((1, 1), (41, 1), (41, 18), (36, 21), (1, 21), closed=True)
    values = [each.constraint[-1] for each in complete(*analysed(b)) if not each.is_relation]
    assert values == pytest.approx([round(value) for value in values])


def test_a_width_and_a_height_that_happen_to_agree_are_not_made_equal():
    b = Builder()
    b.path((1, 1), (31, 1), (31, 9), (9, 9), (9, 31), (1, 31), closed=True)
    assert "Equal" not in {each.constraint[0] for each in complete(*analysed(b))}


@pytest.mark.parametrize("is_joined", [True, False])
def test_an_imported_outline_is_blocked_and_its_hole_is_not(is_joined):
    b = traced(16, is_joined)
    b.circle((41.3, 38.2), 2.2)
    words, analysis = analysed(b)
    proposals = complete(words, analysis)
    assert {each.constraint[0] for each in proposals if each.blocks_import} == {"Block"}
    assert [each.constraint[0] for each in proposals if not each.blocks_import] == [
        "Diameter",
        "DistanceX",
        "DistanceY",
    ]
    assert sum(each.removes for each in proposals) == analysis.dof


def test_round_values_are_only_offered_on_request_and_beside_the_exact_ones():
    found = analysed(freehand_plate())
    exact, offered = complete(*found), complete(*found, round_in=1)
    assert exact == tuple(replace(each, rounded=None) for each in offered)
    values = [each.rounded.constraint[-1] for each in offered]
    assert values == pytest.approx([5, 60, 40, 10, 10, 7.5, 21])
    assert offered[1].rounded.text == (
        "Edge1 spans 60 mm in X, rounded from 60.04 mm, which moves the sketch by 0.041 mm"
    )


def test_values_are_rounded_in_inches_too_and_round_ones_stay():
    b = Builder()
    b.rectangle(0, 0, 50.7137, 12.7)
    width, height = complete(*analysed(b), round_in=25.4)[-2:]
    by_axis = {each.constraint[0]: each.rounded for each in (width, height)}
    assert by_axis["DistanceX"].constraint[-1] == pytest.approx(2 * 25.4)
    assert by_axis["DistanceY"] is None


@pytest.mark.parametrize("unit", [0, -1, math.nan, math.inf])
def test_a_unit_that_is_no_length_is_refused(unit):
    with pytest.raises(ValueError, match="round_in must be a positive length"):
        complete(*analysed(freehand_plate()), round_in=unit)


def test_any_choice_of_round_values_solves_and_moves_no_more_than_was_said():
    count = 0
    for seed, words, analysis in regular_sketches(60):
        rng = random.Random(seed)
        proposals = complete(words, analysis, round_in=1)
        chosen = [p.rounded if p.rounded and rng.random() < 0.7 else p for p in proposals]
        moves = [each.moves for each in chosen if hasattr(each, "moves")]
        _, after = analysed(with_added(words.sketch, [each.constraint for each in chosen]))
        assert after.dof == 0, seed
        assert all(stress.kind == "redundant" for stress in after.stresses), seed
        system = analysis.system
        slots = [
            s for geo in range(len(words.sketch.geometry)) for s in system.variables.slots_of(geo)
        ]
        moved = np.abs(after.position[slots] - analysis.position[slots]).max()
        assert moved <= min(1.1 * sum(moves), 0.011 * system.size) + 10 * system.tolerance, seed
        count += len(moves)
    assert count > 50
