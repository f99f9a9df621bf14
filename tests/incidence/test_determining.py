import random

import pytest

from freecad_rigidity.core.incidence import Configuration, GaveUp, Line
from tests.incidence import slow
from tests.incidence.catalogue import (
    DESARGUES,
    HARMONIC,
    NON_PAPPUS,
    PAPPUS,
    PERSPECTIVE,
    of_lines,
)


def assert_constructs(configuration, found):
    graph, placed = configuration.neighbours, set()
    for item, on in found.antecedents.items():
        assert len(on) <= 2
        assert set(on) == placed.intersection(graph[item])
        placed.add(item)
    assert placed == set(graph)
    k, c = len(found.free), len(found.constrained)
    assert 2 * k + c == 2 * len(graph) - len(configuration.incidences)
    assert found.dimension == configuration.dimension


def test_harmonic_conjugates_have_dimension_four():
    found = HARMONIC.determining_set()
    assert (len(found.free), found.constrained, found.dimension) == (4, set(), 4)
    assert_constructs(HARMONIC, found)


def test_ranks_and_antecedents_are_those_of_the_paper():
    found = HARMONIC.determining_set("P", held="ABS")
    assert found.free == set("ABPS")
    assert [found.ranks[o] for o in ("abcd", "psd", "Q", "R", "D", "qrc", "C")] == [
        1,
        1,
        2,
        2,
        2,
        3,
        4,
    ]
    assert set(found.antecedents["C"]) == {"abcd", "qrc"}


@pytest.mark.parametrize(
    ("configuration", "dimension"),
    [(PERSPECTIVE, 5.5), (of_lines("PAD PBE PCF AB BC AC DE EF DF"), 5.5)],
)
def test_triangles_in_perspective_need_a_constrained_object(configuration, dimension):
    assert configuration.determining_set(augmented=False) is None
    found = configuration.determining_set()
    assert found.dimension == dimension
    assert_constructs(configuration, found)
    # Definition 2.2: each constrained object rests on what the free ones determine.
    determined = slow.ranks(configuration.neighbours, found.free)
    assert found.constrained
    assert all(found.antecedents[item][0] in determined for item in found.constrained)


@pytest.mark.parametrize("configuration", [PAPPUS, DESARGUES, *NON_PAPPUS])
def test_three_configurations_have_a_set_only_once_an_incidence_is_dropped(configuration):
    assert configuration.determining_set() is None
    for pair in configuration.incidences[::4]:
        reduced = configuration.without_incidence(*pair)
        assert_constructs(reduced, reduced.determining_set(limit=10_000))


def test_search_agrees_with_the_definitions():
    rng, outcomes = random.Random(1), set()
    for _ in range(300):
        configuration = slow.random_configuration(rng)
        graph = configuration.neighbours
        given = rng.sample(list(graph), rng.randint(0, 2))
        found = configuration.determining_set(*given[:1], held=given[1:])
        plain = configuration.determining_set(*given[:1], held=given[1:], augmented=False)
        incident = len(given) == 2 and given[1] in graph[given[0]]
        assert (found is not None) == (not incident and slow.can_be_drawn(graph, given))
        assert (plain is not None) == slow.has_plain_set(graph, given)
        outcomes.add((found is None, plain is None))
        if found:
            assert_constructs(configuration, found)
            assert found.free >= set(given)
        if plain:
            assert not found.constrained
            assert plain.ranks == slow.ranks(graph, plain.free)
    assert len(outcomes) == 3


def test_giving_up_differs_from_finding_none():
    row = of_lines("ABCD")
    assert row.determining_set(augmented=False) is None
    with pytest.raises(GaveUp):
        row.determining_set(augmented=False, limit=10)
    assert_constructs(row, row.determining_set(limit=0))


def test_a_long_chain_needs_no_recursion():
    pairs = [(f"P{i + d}", f"l{i}") for i in range(3000) for d in (0, 1)]
    chain = Configuration([*pairs, ("X", "l7")])
    assert_constructs(chain, chain.determining_set())


def test_points_and_lines_may_both_be_numbered():
    triangle = Configuration((p, l) for p in range(3) for l in range(3) if p != l)
    assert set(triangle.lines) == {Line(0), Line(1), Line(2)}
    assert triangle.determining_set(Line(0)).dimension == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Configuration([("A", "l", "m")]), "pair"),
        (lambda: Configuration([(None, "l")]), "None cannot"),
        (lambda: HARMONIC.determining_set("Z"), "no point or line 'Z'"),
        (lambda: HARMONIC.determining_set("A", held="A"), "both move and be held"),
        (lambda: HARMONIC.with_incidence("apq", "B"), "a point and then a line"),
        (lambda: HARMONIC.without_incidence("B", "apq"), "no incidence"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
