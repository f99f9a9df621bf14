import random
from itertools import product

import pytest

from freecad_rigidity.core.sparsity import MatroidUnion, PebbleGame, _growth
from tests.sparsity import slow


def random_count(rng, n):
    if rng.random() < 0.5:
        k = rng.randint(1, 3)
        return [k] * n, rng.randrange(2 * k + 1)
    return [rng.randint(0, 3) for _ in range(n)], rng.randint(0, 4)


@pytest.mark.parametrize("nearby", [0, _growth._NEARBY])
def test_game_follows_the_definition_through_insertions_and_removals(nearby, monkeypatch):
    # On graphs this small, the quick look for a pebble would hide the full search.
    monkeypatch.setattr(_growth, "_NEARBY", nearby)
    for seed in range(400):
        rng = random.Random(seed)
        n = rng.randint(1, 6)
        capacities, l = random_count(rng, n)
        game, held = PebbleGame(capacities, l), {}
        sizes = rng.choice([(2,), (1, 2, 2, 2), (1, 2, 3, 4), (3,)])
        for key, ends in enumerate(slow.random_edges(rng, n, rng.randint(1, 16), sizes)):
            fits = slow.independent([*held.values(), ends], capacities, l)
            assert fits or not game.surely_fits(ends), seed
            circuit = game.circuit(ends)
            assert game.try_insert(key, ends) == fits == (circuit is None), seed
            if fits:
                held[key] = ends
            else:
                assert set(circuit) == {
                    gone
                    for gone in held
                    if slow.independent(
                        [ends, *(held[i] for i in held if i != gone)], capacities, l
                    )
                }, seed
            if held and rng.random() < 0.15:
                gone = rng.choice(list(held))
                game.remove(gone)
                del held[gone]
        assert {key: game.ends(key) for key in game} == held
        found = sorted(map(sorted, game.components()))
        assert found == sorted(map(sorted, slow.components(held.values(), capacities, l))), seed
        for vertex in range(n):
            assert game.pebbles(vertex) + len(game.out_edges(vertex)) == capacities[vertex]
            assert all(game.tail(key) == vertex for key in game.out_edges(vertex))
            assert set(game.incident_edges(vertex)) == {i for i in held if vertex in held[i]}


def test_full_search_and_quick_look_find_the_same_components(monkeypatch):
    for seed in range(60):
        rng = random.Random(seed)
        k = rng.randint(1, 3)
        game = PebbleGame([k] * 40, rng.randrange(2 * k))
        for key, ends in enumerate(slow.random_edges(rng, 40, 37 * k)):
            game.try_insert(key, ends)
        found = []
        for nearby in (0, 40):
            monkeypatch.setattr(_growth, "_NEARBY", nearby)
            found.append(game.components())
        assert found[0] == found[1], seed


def splits(placements, counts):
    choices = [[i for i, ends in enumerate(each) if ends is not None] for each in placements]
    return any(
        all(
            slow.independent(
                [each[i] for each, part in zip(placements, parts, strict=True) if part == i], *count
            )
            for i, count in enumerate(counts)
        )
        for parts in product(*choices)
    )


def test_union_agrees_with_trying_every_split():
    for seed in range(120):
        rng = random.Random(seed)
        counts = [([rng.randint(0, 2) for _ in range(3)], rng.randint(0, 2)) for _ in range(2)]
        games = [PebbleGame(*count) for count in counts]
        union, held = MatroidUnion(games), {}
        for key in range(8):
            new = [e if rng.random() < 0.8 else None for e in slow.random_edges(rng, 3, 2, (1, 2))]
            foreseen = union.circuit(new)
            circuit = union.insert_or_circuit(key, new)
            assert (circuit is None) == splits([*held.values(), new], counts), seed
            if circuit is None:
                assert foreseen is None
                held[key] = new
            else:
                exchangeable = {
                    gone
                    for gone in held
                    if splits([new, *(held[i] for i in held if i != gone)], counts)
                }
                assert set(circuit) == set(foreseen) == exchangeable, seed
            if held and rng.random() < 0.1:
                union.remove(held.popitem()[0])
        assert set(union) == set(held)
        assert all(games[union.part(key)].ends(key) == held[key][union.part(key)] for key in held)


def test_union_of_forests_and_maps_is_a_count_of_the_lower_range():
    for seed in range(40):
        rng, l = random.Random(seed), seed % 4
        union = MatroidUnion([PebbleGame([1] * 25, int(i < l)) for i in range(3)])
        game = PebbleGame([3] * 25, l)
        for key, ends in enumerate(slow.random_edges(rng, 25, 80)):
            assert sorted(union.circuit([ends] * 3) or ()) == sorted(game.circuit(ends) or ())
            assert union.try_insert(key, [ends] * 3) == game.try_insert(key, ends)


def test_a_long_cycle_needs_no_recursion():
    game = PebbleGame([], 1)
    vertices = [game.add_vertex(1) for _ in range(5000)]
    assert all(game.try_insert(v, (v - 1, v)) for v in vertices[1:])
    assert len(game.circuit((0, 4999))) == 4999
    assert game.gather((2500,), 2) == 1


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda game: game.try_insert("a", (0, 1)), "already"),
        (lambda game: game.try_insert("b", (0, 2)), "range"),
        (lambda game: game.try_insert("b", (-1, 0)), "range"),
        (lambda game: game.fits(()), "needs ends"),
        (lambda game: game.component((0,)), "capacity above"),
        (lambda game: game.add_vertex(-1), "at least 0"),
        (lambda game: PebbleGame([1], -1), "at least 0"),
        (lambda game: MatroidUnion([game]), "empty"),
        (lambda game: MatroidUnion([]).try_insert("b", [(0, 1)]), "placement"),
    ],
)
def test_misuse_is_named_and_changes_nothing(misuse, message):
    game = PebbleGame([2, 2], 3)
    game.try_insert("a", (0, 1))
    with pytest.raises(ValueError, match=message):
        misuse(game)
    assert list(game) == ["a"]
