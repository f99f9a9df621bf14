import random
from itertools import combinations

import pytest

from freecad_rigidity.core.incidence import (
    Collapse,
    Configuration,
    Drawing,
    GaveUp,
    Immovable,
    NotRealisable,
    is_theorem,
    realise,
)
from freecad_rigidity.core.incidence.homogeneous import cross, dot, separation
from tests.incidence import catalogue, slow
from tests.incidence.catalogue import (
    DESARGUES,
    FANO,
    MOEBIUS_KANTOR,
    NON_PAPPUS,
    PAPPUS,
    of_lines,
    worst_incidence,
)


def least_gap(drawing):
    at, kinds = drawing.positions, (drawing.configuration.points, drawing.configuration.lines)
    return min(separation(at[a], at[b]) for kind in kinds for a, b in combinations(kind, 2))


def test_forcing_moves_the_point_the_shortest_way_or_else_the_line():
    drawing = Drawing().place_point("P", (0.3, 0.5)).place_line("l", (0, 1, 0))
    assert drawing.force("P", "l").cartesian("P") == pytest.approx((0.3, 0))
    lifted = drawing.force("P", "l", held="P")
    assert lifted.cartesian("P") == pytest.approx((0.3, 0.5))
    assert lifted.configuration.incidences == (("P", "l"),)
    with pytest.raises(Immovable):
        drawing.force("P", "l", held="Pl")


@pytest.mark.parametrize("configuration", NON_PAPPUS)
def test_a_non_pappus_configuration_is_drawn_by_forcing(configuration):
    last = configuration.incidences[-1]
    assert not is_theorem(configuration, *last)
    almost = realise(configuration.without_incidence(*last))
    assert abs(dot(*map(almost.positions.get, last))) > 1e-4
    drawing = almost.force(*last)
    assert set(drawing.configuration.incidences) == set(configuration.incidences)
    assert worst_incidence(drawing) < 1e-12
    assert least_gap(drawing) > 1e-3


def test_forcing_a_theorem_moves_nothing():
    drawing = Drawing(PAPPUS.without_incidence("Z", "xyz"), catalogue.pappus().positions)
    assert drawing.force("Z", "xyz").cartesian("Z") == pytest.approx(drawing.cartesian("Z"))


def test_fano_is_refused():
    with pytest.raises(NotRealisable, match="not realisable in the real plane"):
        realise(FANO)
    for seed, last in enumerate(FANO.incidences):
        with pytest.raises(Collapse):
            realise(FANO.without_incidence(*last), seed=seed).force(*last)


def test_two_lines_cannot_share_two_points():
    with pytest.raises(NotRealisable, match="both run through"):
        realise(of_lines("ABC ABD"))


def test_without_a_proof_the_search_only_gives_up():
    with pytest.raises(GaveUp):
        realise(MOEBIUS_KANTOR, attempts=5)


@pytest.mark.parametrize("configuration", [PAPPUS, DESARGUES, *NON_PAPPUS, catalogue.cyclic(12)])
def test_realisable_configurations_are_drawn(configuration):
    drawing = realise(configuration)
    assert worst_incidence(drawing) < 1e-12
    assert least_gap(drawing) > 1e-3


@pytest.mark.parametrize("configuration", [PAPPUS, DESARGUES])
def test_each_incidence_of_a_theorem_follows_from_the_others(configuration):
    assert all(is_theorem(configuration, *pair) for pair in configuration.incidences)
    weaker = configuration.without_incidence(*configuration.incidences[0])
    assert not any(is_theorem(weaker, *pair) for pair in weaker.incidences)


def test_theorems_agree_with_a_construction_in_integers():
    rng, verdicts = random.Random(6), set()
    for _ in range(40):
        whole = rng.choice([PAPPUS, DESARGUES, *NON_PAPPUS])
        kept = list(whole.incidences)
        rng.shuffle(kept)
        last, *_ = (kept.pop() for _ in range(rng.choice([1, 1, 2])))
        rest = Configuration(kept, points=whole.points, lines=whole.lines)
        at = {}
        for item, on in rest.determining_set(limit=0).antecedents.items():
            anywhere = [tuple(rng.randint(-999, 999) for _ in range(3)) for _ in range(2)]
            at[item] = cross(*[*map(at.get, on), *anywhere][:2])
        holds = dot(*map(at.get, last)) == 0
        assert is_theorem(rest, *last) == holds
        if holds and holds not in verdicts:
            assert slow.jacobian_rank(rest.with_incidence(*last), at) == len(kept)
        verdicts.add(holds)
    assert verdicts == {True, False}
