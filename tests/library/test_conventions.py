"""All functions read graphs, name edges and refuse bad input in one way."""

import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from freecad_rigidity.core import bodycad, incidence, pointline, sparsity
from freecad_rigidity.core.catalogue import CONFIGURATIONS, GRAPHS

DIAMOND = [(0, 1), (0, 2), (0, 3), (1, 2), (2, 3)]
K4 = list(GRAPHS["complete-4"].edges)
ALIGNED = [(1, 0), (1, 0), (1, 0), (1, 0), (0, 1)]
PLACES = {vertex: (vertex, vertex**3) for vertex in range(4)}


def flat(groups):
    return [edge for group in groups for edge in group]


GAMES = {
    "pebble": lambda g: sparsity.pebble_game(g, 2, 3),
    "graded": lambda g: sparsity.graded_game(g, 2, iter((0, 3))),
    "pinning": sparsity.slider_pinning,
    "point-line": lambda g: pointline.point_line_matroid(g, iter(())),
    "body-cad": lambda g: bodycad.ab_pebble_game(g, 0, 1),
}
#: A graph, and a call that lists some of its edges' names.
NAMING = {
    **{name: (K4, lambda g, game=game: flat(game(g).circuits())) for name, game in GAMES.items()},
    "bridges": (DIAMOND, lambda g: sparsity.redundancy(g, 2, 3).bridges),
    "colours": (K4, lambda g: flat(sparsity.colour_decomposition(g, 2, 3))),
    "maps": (K4, lambda g: flat(sparsity.maps_and_trees(g, 2, 2).trees)),
    "lTk": (DIAMOND, lambda g: flat(tree.edges for tree in sparsity.proper_trees(g, 2, 3))),
    "critical": (DIAMOND, lambda g: sparsity.critical_representation(g, 2, 3)),
    "directions": (DIAMOND, lambda g: sparsity.realise_directions(g, iter(ALIGNED)).collapsed),
    "partition": (K4, lambda g: flat(pointline.point_line_matroid(g, [0]).partition())),
    "trees": (K4, lambda g: flat(bodycad.tree_decomposition(g, 1, 1))),
    "all trees": (K4, lambda g: flat(next(bodycad.tree_decompositions(g, 1, 1)))),
    "fan": (K4, lambda g: flat(bodycad.fan(g, 1, 1).brackets)),
    "fans": (K4, lambda g: flat(bodycad.bracket_expansion(g, 1, 1)[0].brackets)),
    "factors": (K4, lambda g: flat(factor.edges for factor in bodycad.k_factor_graphs(g, 2))),
    "frame": (K4, lambda g: bodycad.Frame(g, 1, 1, vectors=[(1, 2)] * 6).edges),
}
#: Calls on the diamond whose results name no edge.
PLAIN = {
    "henneberg": lambda g: sparsity.henneberg_sequence(g, 2, 3),
    "reduction": lambda g: sparsity.henneberg_reduction(g, 2, 3),
    "is critical": lambda g: sparsity.is_critical(g, 2, 3),
    "natural": lambda g: sparsity.natural_realisation(g, 2, 3),
    "matrix": lambda g: pointline.point_line_matrix(g, [], PLACES),
    "incidences": lambda g: incidence.Configuration(g).incidences,
}


def unnamed_forms(edges):
    weighted = nx.MultiDiGraph((u, v, {"weight": 7}) for u, v in edges)
    views = weighted.edges, weighted.edges(data="weight"), weighted.edges(keys=True, data=True)
    return [iter(edges), [list(edge) for edge in edges], np.array(edges), *views]


def networkx_forms(edges):
    return [kind(edges) for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)]


@pytest.mark.parametrize("name", NAMING)
def test_edges_go_by_position_or_by_key(name):
    edges, call = NAMING[name]
    expected = list(call(edges))
    assert expected
    for graph in unnamed_forms(edges) + networkx_forms(edges):
        assert list(call(graph)) == expected
    keys = ["z", (1, 2), 0, 2.5, "a", frozenset()]
    assert list(call(dict(zip(keys, edges, strict=False)))) == [keys[edge] for edge in expected]


@pytest.mark.parametrize("name", PLAIN)
def test_the_form_of_a_graph_changes_no_answer(name):
    forms = [*unnamed_forms(DIAMOND), dict(zip("abcde", DIAMOND, strict=True))]
    for graph in forms + (networkx_forms(DIAMOND) if name != "incidences" else []):
        assert repr(PLAIN[name](graph)) == repr(PLAIN[name](DIAMOND))


@pytest.mark.parametrize("name", GAMES)
def test_games_share_their_attributes_on_mixed_vertices_and_survive_pickling(name):
    labels = ["a", (1, "b"), 2.5, frozenset()]
    graph = {f"e{i}": (labels[u], labels[v]) for i, (u, v) in enumerate(K4)}
    game = pickle.loads(pickle.dumps(GAMES[name](graph)))
    assert game.edges == graph
    assert game.rank == len(game.basis) == 6 - len(game.rejected)
    assert not game.is_independent
    assert "e5" in game.circuit("e5")
    assert f"rank {game.rank} on 6 edges" in repr(game)
    with pytest.raises(ValueError, match="in the basis"):
        game.circuit("e0")
    with pytest.raises(ValueError, match="no edge named 5; an edge goes by its key"):
        game.circuit(5)


@pytest.mark.parametrize("name", GAMES)
@pytest.mark.parametrize("graph", [[], {}, nx.Graph(), nx.empty_graph(3), np.empty((0, 2), int)])
def test_a_graph_without_edges(name, graph):
    game = GAMES[name](graph)
    assert (game.rank, game.basis, game.circuits(), game.is_independent) == (0, (), [], True)


def test_nothing_has_one_empty_decomposition():
    assert list(bodycad.tree_decompositions([], 1, 1)) == [bodycad.tree_decomposition([], 1, 1)]
    assert bodycad.bracket_expansion([], 1, 1) == [bodycad.fan([], 1, 1)]
    assert bodycad.Frame([], 1, 1, vectors=[]).pure_condition() == 1
    assert incidence.realise(incidence.Configuration()).positions == {}
    with pytest.raises(ValueError, match="too few vertices"):
        sparsity.henneberg_sequence([], 2, 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda g, values: sparsity.pebble_game(g, 1, 1, weights=values).basis,
        lambda g, values: bodycad.ab_pebble_game(g, 0, 1, weights=values).basis,
        lambda g, values: sparsity.graded_game(g, 1, (0, 1), grades=values).basis,
    ],
)
def test_values_on_edges_come_in_order_by_name_or_as_an_attribute(call):
    values = [1, 1, 0, 1, 0, 1]
    graph = nx.Graph((*edge, {"w": value}) for edge, value in zip(K4, values, strict=True))
    expected = call(K4, values)
    assert expected != call(K4, [0] * 6)
    for given in ("w", iter(values), np.array(values), dict(reversed(list(enumerate(values))))):
        assert call(graph, given) == expected


def test_red_edges_may_be_marked_by_an_attribute():
    graph = nx.MultiGraph([(0, 1, {"angular": True}), (0, 1, {}), (0, 1, {"angular": 1})])
    assert bodycad.ab_pebble_game(graph, 1, 2, "angular").circuits() == [(0, 2)]
    with pytest.raises(ValueError, match="no edge has the attribute 'angle'"):
        bodycad.ab_pebble_game(graph, 1, 2, "angle")


def test_sliders_and_cad_constraints_are_named_as_edges_are():
    held = sparsity.slider_pinning({"bar": (0, 1)}, {"left": (0, "x"), "again": (0, "x")})
    assert held.circuits() == [("left", "again")]
    with pytest.raises(ValueError, match="1 names an edge and a slider"):
        sparsity.slider_pinning({1: (0, 1)}, [(0, "x")])
    frame = bodycad.cad_frame(2, [bodycad.Angular([0, 1]), bodycad.Coincidence((0, 1), (0, 0))])
    assert (list(frame.edges), frame.red) == ([0, (1, "x"), (1, "y")], {0})


COUNTED = [
    lambda n: sparsity.pebble_game(K4, n, 3).basis,
    lambda n: sparsity.pebble_game(K4, 2, n).basis,
    lambda n: sparsity.redundancy(K4, n, 3),
    lambda n: sparsity.henneberg_sequence(K4, n, n),
    lambda n: sparsity.maps_and_trees(K4, n, n),
    lambda n: sparsity.natural_realisation(K4, n, n, seed=n),
    lambda n: sparsity.PebbleGame([n], n).fits((0,)),
    lambda n: bodycad.ab_pebble_game(K4, n, n).is_rigid,
    lambda n: bodycad.bracket_expansion(K4, 0, n),
    lambda n: bodycad.k_factor_graphs(K4, n)[0].edges,
    lambda n: bodycad.cad_frame(n, []).b,
    lambda n: incidence.realise(CONFIGURATIONS["harmonic"], seed=n, attempts=n).positions,
    lambda n: CONFIGURATIONS["harmonic"].determining_set(limit=n),
]


@pytest.mark.parametrize("call", COUNTED)
def test_integers_may_be_of_any_type_and_nothing_else_will_do(call):
    assert repr(call(np.int8(2))) == repr(call(2))
    for wrong in (2.0, "2", None):
        with pytest.raises(TypeError, match="integer"):
            call(wrong)
    with pytest.raises(ValueError, match="must"):
        call(-1)


@pytest.mark.parametrize("number", [np.int64(3**30), np.float32(0.1), 0.1, Decimal("0.1")])
def test_numbers_are_taken_exactly_whatever_their_type(number):
    def results(x):
        frame = bodycad.cad_frame(2, [bodycad.Blind((0, 1), (x, 1), (1, x))])
        rows = pointline.point_line_matrix([(0, 1)], [1], {0: (x, 1), 1: (x, 2)})
        lines = [(0, (1, 0), x), (0, (0, x), 1)]
        return frame.vectors, rows, sparsity.realise_directions([], [], lines, vertices=[0])

    plain = number.item() if isinstance(number, np.generic) else number
    assert results(number) == results(Fraction(plain))
    with pytest.raises(TypeError, match="needs numbers"):
        results(str(number))


@pytest.mark.parametrize("call", [*GAMES.values(), incidence.Configuration])
@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (None, "expected a networkx graph"),
        ({0: [1, 2], 1: [0, 2], 2: [0, 1]}, "tuples of ends"),
        (nx.path_graph(3).adj, "tuples of ends"),
        (np.ones((3, 3)) - np.eye(3), "adjacency matrix"),
        (nx.to_scipy_sparse_array(nx.path_graph(3)), "expected a networkx graph"),
        (["ab"], "not the text"),
        ([([0], 1)], "hashable"),
    ],
)
def test_what_only_looks_like_a_graph_is_refused(call, graph, message):
    with pytest.raises(TypeError, match=message):
        call(graph)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bodycad.ab_pebble_game(K4, 1, 2, [True, False] * 3), "not truth values"),
        (lambda: pointline.point_line_matroid(K4, np.arange(4) > 1), "not truth values"),
        (lambda: pointline.point_line_matroid([("p", "axis")], "axis"), "not one line"),
        (lambda: sparsity.pebble_game(K4, 2, 3, weights=set(range(6))), "in order or by name"),
        (lambda: incidence.Drawing().place_point("A", "12"), "not the text"),
        (lambda: incidence.Movement(CONFIGURATIONS["fano"], "A"), "expected a Drawing"),
        (lambda: incidence.move_by_collineations(None, "A", (0, 0)), "expected a Drawing"),
    ],
)
def test_a_slip_is_refused_and_not_misread(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_other_collections_may_take_any_form_too():
    forests = sparsity.MatroidUnion(sparsity.PebbleGame([1, 1], 1) for _ in range(2))
    assert [forests.try_insert(key, [np.arange(2)] * 2) for key in "abc"] == [True, True, False]
    places = np.array(list(PLACES.values()))
    assert pointline.point_line_matrix(DIAMOND, [], places) == PLAIN["matrix"](DIAMOND)
    assert sparsity.realise_directions([(0, 1)], [(1, 0)], {"s": (0, (1, 0), 0)}).freedom == 2


def test_a_networkx_graph_is_a_configuration_once_its_lines_are_named():
    graph = nx.Graph([("l", "A"), ("B", "l")])
    graph.add_node("alone")
    found = incidence.Configuration(graph, lines=iter("l"))
    assert (found.incidences, found.points) == ((("A", "l"), ("B", "l")), ("A", "B", "alone"))
    with pytest.raises(ValueError, match="lines= must name one end"):
        incidence.Configuration(graph)


def test_a_numbered_line_keeps_its_own_name_in_a_pair():
    pappus = CONFIGURATIONS["pappus"]
    pairs = [(pappus.points.index(p), pappus.lines.index(l)) for p, l in pappus.incidences]
    rest = incidence.Configuration(pairs).without_incidence(*pairs[0])
    assert incidence.is_theorem(rest, *pairs[0])
    assert len(incidence.realise(rest).force(*pairs[0]).configuration.incidences) == 27


def test_a_drawing_survives_pickling_and_pairs_are_no_configuration():
    drawing = incidence.realise(CONFIGURATIONS["harmonic"])
    copy = pickle.loads(pickle.dumps(drawing))
    assert copy.configuration.neighbours == drawing.configuration.neighbours
    assert copy.cartesian("C") == pytest.approx(drawing.cartesian("C"))
    for call in (incidence.realise, incidence.Drawing, lambda c: incidence.is_theorem(c, 0, 1)):
        with pytest.raises(TypeError, match="expected a Configuration, not list"):
            call([(0, 1)])
