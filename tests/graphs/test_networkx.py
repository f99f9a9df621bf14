import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest

from freecad_rigidity import cad_graph, point_line_graph
from freecad_rigidity.core.bodycad import ab_pebble_game, factor_graphs
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.structure import play
from freecad_rigidity.core.pointline import partition_bound, point_line_matroid
from freecad_rigidity.core.sketch.system import System
from tests.graphs.random_sketches import random_sketch
from tests.harness.freecad import PROJECT


def constraints(graph, edges):
    listed = [numbers for _, _, numbers in graph.edges(data="constraints")]
    return sorted({number for edge in edges for number in listed[edge]})


def test_the_matroid_finds_the_three_angles_of_a_triangle(cases):
    graph = point_line_graph(cases.sketches["triangle_with_three_angles.FCStd", "Sketch"])
    matroid = point_line_matroid(graph)
    assert [constraints(graph, circuit) for circuit in matroid.circuits()] == [[4, 5, 6]]
    assert partition_bound(graph, None, matroid.partition()) == matroid.rank
    assert point_line_matroid(graph, ()).is_independent


def test_the_game_finds_the_factors_of_the_sliders(cases):
    graph = cad_graph(cases.sketches["sliders_generic.FCStd", "Sketch"])
    assert sorted((f.kind, constraints(graph, f.edges)) for f in factor_graphs(graph, 1, 2)) == [
        ("angular", [7]),
        ("angular", [14]),
        ("translational", [7, 14]),
        ("translational", [15, 16]),
    ]
    assert {factor.kind for factor in factor_graphs(graph, 1, 2, red=())} == {"rigid"}


@pytest.mark.slow
def test_the_games_agree_with_those_of_a_diagnosis():
    circuits = 0
    for sketch in map(random_sketch, range(25)):
        games = play(analyse(System(sketch)))
        matroid = point_line_matroid(point_line_graph(sketch))
        assert len(matroid.rejected) == len(list(games.point_line_circuits()))
        assert ab_pebble_game(cad_graph(sketch).copy(), 1, 2).rank == games.cad_game.rank
        circuits += len(matroid.rejected)
    assert circuits > 10


def test_a_graph_that_names_no_attribute_is_read_as_before():
    graph = nx.MultiGraph([(0, 1, {"red": True})] * 2)
    assert ab_pebble_game(graph, 1, 2).rank == 2
    assert ab_pebble_game(graph, 1, 2, "red").rank == 1
    with pytest.raises(TypeError, match="lines must be given"):
        point_line_matroid(graph)


@pytest.mark.parametrize("function", [point_line_graph, cad_graph])
def test_bad_input_is_named(function):
    with pytest.raises(TypeError, match="one sketch from read"):
        function([random_sketch(1)])
    with pytest.raises(ValueError, match=r"incomplete\. Edge9 is torn"):
        function(replace(random_sketch(1), problems=("Edge9 is torn.",)))


def test_all_but_the_graphs_works_without_networkx():
    script = """
import sys
sys.modules["networkx"] = None
from freecad_rigidity import *
sketch = read("examples/toggle_clamp.FCStd")[0]
assert diagnose(sketch, pieces=True, construction=True).pieces
point_line_graph(sketch)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=PROJECT, capture_output=True)
    assert b"ImportError: Python cannot find networkx. Run:" in done.stderr.splitlines()[-1]
