"""The search for a true range's ends, against models whose breaking values are known."""

import random

import pytest

from freecad_rigidity.core.diagnosis import Style
from freecad_rigidity.rehearsal.bisection import End, Trial, find_end
from freecad_rigidity.rehearsal.inputs import Input
from freecad_rigidity.rehearsal.range_words import RangeWords


def search(value, holds=lambda _: True, faces=lambda _: 6, **traits):
    """Both ends, and all values that were tried."""
    tried = []

    def try_value(each):
        tried.append(each)
        return Trial("" if holds(each) else f"it breaks at {each:g}", faces(each))

    source = Input("Sheet", "A1", "Sheet.A1", value, **traits)
    return find_end(source, -1, try_value), find_end(source, 1, try_value), tried


@pytest.mark.parametrize(
    ("value", "traits", "ends"),
    [
        (10.0, {}, (2.5, 40)),
        (-10.0, {}, (-40, -2.5)),
        (0.0, {}, (-10, 10)),
        (1e-15, {}, (-10, 10)),
        (0.0, {"is_size": True}, (0, 10)),
        (120.0, {"unit": "deg"}, (30, 360)),
        (-120.0, {"unit": "deg"}, (-360, -30)),
        (360.0, {"unit": "deg"}, (90, 360)),
        (720.0, {"unit": "deg"}, (180, 2880)),
        (6.0, {"is_whole": True}, (2, 24)),
        (1.0, {"is_whole": True}, (1, 4)),
        (-6.0, {"is_whole": True}, (-24, -2)),
    ],
)
def test_how_far_it_goes_where_nothing_breaks(value, traits, ends):
    low, high, tried = search(value, limits=(0.0, 1e9), **traits)
    assert (low, high) == (End(ends[0]), End(ends[1]))
    assert all(ends[0] <= each <= ends[1] for each in tried) and value not in tried


def test_each_end_was_tried_holds_and_is_within_a_hundredth_of_the_limit():
    chance = random.Random(1)
    for _ in range(500):
        value = chance.choice((-1, 1)) * 10 ** chance.uniform(-4, 5)
        least, most = sorted(value * 4 ** (way * chance.uniform(0.01, 0.99)) for way in (-1, 1))
        low, high, tried = search(value, lambda each: least < each < most)  # noqa: B023
        assert least < low.value <= least + 0.01 * abs(low.value)
        assert most - 0.01 * abs(high.value) <= high.value < most
        assert {low.value, high.value} <= {*tried} and len(tried) <= 26
        assert high.cause == f"it breaks at {min(each for each in tried if each >= most):g}"


def test_a_sketchs_limit_spares_the_bisection_but_freecad_has_the_last_word():
    _, high, guided = search(10.0, lambda each: each < 23.7, limits=(23.7,))
    assert 23.5 < high.value < 23.7
    assert len(guided) < len(search(10.0, lambda each: each < 23.7)[2])
    assert search(10.0, limits=(23.7,))[1] == End(40)


def test_the_range_ends_at_the_first_break_although_further_values_hold():
    _, high, _ = search(10.0, lambda each: not 15 < each < 21)
    assert 14.8 < high.value <= 15


def test_a_break_between_two_steps_is_found_where_the_count_of_faces_changes():
    def holds(each):
        return not 33 < each < 35

    assert search(10.0, holds)[1] == End(40)
    _, high, tried = search(10.0, holds, lambda each: 6 if each < 34 else 8)
    assert 32.6 < high.value <= 33 and high.cause and len(tried) == len(set(tried))


def test_faces_that_change_at_each_value_cost_only_a_few_probes():
    low, high, tried = search(10.0, faces=lambda each: round(1000 * each))
    assert (low, high) == (End(2.5), End(40)) and len(tried) == 12 + 2 * 8


def test_an_integer_gets_only_whole_numbers():
    low, high, tried = search(20.0, lambda each: 20 <= each <= 33, is_whole=True, limits=(30.5,))
    assert (low, high) == (End(20, "it breaks at 19"), End(33, "it breaks at 34"))
    assert all(each == round(each) for each in tried)


def test_the_least_change_ends_the_search():
    low, high, tried = search(10.0, lambda _: False)
    assert (low.value, high.value, low.is_immediate, high.is_immediate) == (10, 10, True, True)
    assert tried == pytest.approx([9.99, 10.01])
    assert not search(0.0, lambda _: False)[0].is_immediate


@pytest.mark.parametrize(
    ("low", "high", "text"),
    [
        (End(1), End(16), "The model holds at the values tried, from 1° to 16°."),
        (End(2, "a"), End(9, "b"), "Below 2°, a. Above 9°, b."),
        (End(1), End(9, "b"), "Above 9°, b. The model holds at the values tried down to 1°."),
        (End(2, "a"), End(16), "Below 2°, a. The model holds at the values tried up to 16°."),
        (End(4, "a", True), End(4, "a", True), "Even a change of 0.1% breaks the model: a."),
        (End(4, "a", True), End(9, "b"), "Even a drop of 0.1% breaks the model: a. Above 9°, b."),
        (End(2, "a"), End(4, "b", True), "Below 2°, a. Even a rise of 0.1% breaks the model: b."),
    ],
)
def test_words(low, high, text):
    assert RangeWords(Style(), "deg").range(low, high) == text
