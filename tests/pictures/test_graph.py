"""Graphs as SVG and GraphML."""

import itertools
import math
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.diagnosis.structure import (
    EdgeGroup,
    GraphView,
    ViewEdge,
    ViewVertex,
    graph_views,
)
from freecad_rigidity.pictures import DARK, LIGHT, graph_graphml, graph_svg
from freecad_rigidity.pictures.graph_layout import lay_out

VIEW = GraphView(
    "body-cad",
    (
        ViewVertex("Ground", "body", (0, 0), ("H_Axis", "V_Axis"), True),
        ViewVertex("Body 1", "body", (40, 1e-3), ("Vertex1", "Edge1"), False),
    ),
    (
        ViewEdge((0, 1), "angle", "red", (3,), (0,), 0),
        ViewEdge((0, 1), "angle", "red", (4, 5), (0,)),
        ViewEdge((1, 0), "joint", "black", ()),
    ),
    (EdgeGroup("circuit", (0, 1), (3, 4, 5)),),
    (EdgeGroup("angular", (0,), (3,)),),
)


def words_in(svg):
    return [text.text for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def test_networkx_reads_the_graphml():
    graph = nx.parse_graphml(graph_graphml(VIEW))
    assert graph.graph["name"] == "body-cad"
    assert graph.nodes["n0"]["ground"] is True
    assert graph.nodes["n1"] == {
        **{"label": "Body 1", "kind": "body", "elements": "Vertex1 Edge1"},
        **{"x": 40.0, "y": 1e-3, "ground": False},
    }
    red = {"kind": "angle", "colour": "red", "circuits": "1"}
    assert [data for *_, data in graph.edges(data=True)] == [
        red | {"constraints": "3", "factor": 1, "factor_kind": "angular"},
        red | {"constraints": "4 5"},
        {"kind": "joint", "colour": "black"},
    ]


def test_circuits_and_factors_are_marked_and_listed():
    svg = graph_svg(VIEW)
    words = words_in(svg)
    assert {"Circuit 1: 3, 4, 5", "Angular factor: 3", "4, 5", "Body 1: Edge1, Vertex1"} < {*words}
    # Each once more than in the graph, for the legend.
    assert words.count("F1") == 2
    assert svg.count('stroke-width="9"') == svg.count(LIGHT.angular) == 3


def test_names_stay_text():
    named = replace(VIEW.vertices[0], name='</text><a b="&\x00\udcff">日本')
    view = replace(VIEW, vertices=(named, VIEW.vertices[1]))
    shown = r'</text><a b="&\x00\udcff">日本'
    assert shown in words_in(graph_svg(view))
    assert nx.parse_graphml(graph_graphml(view)).nodes["n0"]["label"] == shown


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.data())
def test_layout_parts_vertices_and_parallel_edges(data):
    grid = st.tuples(st.integers(0, 2), st.integers(0, 2))
    places = data.draw(st.lists(grid, min_size=1, max_size=12))
    vertex = st.integers(0, len(places) - 1)
    edges = data.draw(st.lists(st.tuples(vertex, vertex), max_size=20))
    layout = lay_out(places, edges, 80)
    assert all(math.dist(*pair) > 60 for pair in itertools.combinations(layout.vertices, 2))
    for (a, b), curve in zip(edges, layout.edges, strict=True):
        for end in (a, b):
            assert min(math.dist(layout.vertices[end], curve[i]) for i in (0, -1)) < 1e-6
    for (a, one), (b, other) in itertools.combinations(zip(edges, layout.edges, strict=True), 2):
        assert {*a} != {*b} or math.dist(one[8], other[8]) > 10
    for x, y in itertools.chain(layout.vertices, *layout.edges):
        assert 0 < x < layout.size[0] and 0 < y < layout.size[1]


def test_an_edge_bends_round_a_vertex_in_its_way():
    layout = lay_out([(0, 0), (1, 0), (2, 0)], [(0, 2)], 80)
    assert min(math.dist(layout.vertices[1], point) for point in layout.edges[0]) > 20


def test_the_graphs_of_real_sketches(cases, corpus):
    for _, sketch in (*cases, *itertools.islice(corpus, 0, None, 100)):
        diagnosis = examine(sketch, Options())
        for view in graph_views(diagnosis.words, diagnosis.analysis):
            graph = nx.parse_graphml(graph_graphml(view), force_multigraph=True)
            assert (len(graph), graph.size()) == (len(view.vertices), len(view.edges))
            assert view.vertices[0].name in words_in(graph_svg(view))


def colours_that_qt_draws(svg):
    from PySide import QtCore, QtGui, QtSvg

    renderer = QtSvg.QSvgRenderer(QtCore.QByteArray(svg.encode()))
    image = QtGui.QImage(renderer.defaultSize(), QtGui.QImage.Format_RGB32)
    painter = QtGui.QPainter(image)
    renderer.render(painter)
    painter.end()
    pixels = {image.pixel(x, y) for x in range(image.width()) for y in range(image.height())}
    return [f"#{pixel & 0xFFFFFF:06x}" for pixel in pixels]


def test_qt_draws_it(modern_freecad):
    colours = modern_freecad.run(colours_that_qt_draws, gui=True, svg=graph_svg(VIEW, DARK))
    assert {DARK.paper, DARK.ink, DARK.angular, DARK.guide} < {*colours}
    assert "svg" not in modern_freecad.output.lower()
