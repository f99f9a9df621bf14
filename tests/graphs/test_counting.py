from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.families import truss
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.diagnosis.structure import graph_views, play
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.graphs.random_sketches import random_sketch


def is_dependent(rows, chosen):
    rows = [rows[row] for row in chosen]
    slots = sorted({slot for row in rows for slot in row})
    matrix = np.array([[row.get(slot, 0.0) for slot in slots] for row in rows])
    return not slots or np.linalg.matrix_rank(matrix, 1e-6) < len(rows)


def checked_circuits(sketches):
    counts = Counter()
    for sketch in sketches:
        analysis = analyse(System(sketch))
        games = play(analysis)
        for circuit in (
            *games.point_line_circuits(),
            *games.cad_circuits(),
            *games.count_circuits(),
        ):
            assert circuit.rows, sketch
            assert is_dependent(analysis.here.rows, circuit.rows), (sketch, circuit)
            counts[circuit.evidence] += 1
    return counts


def evidence(sketch):
    analysis = analyse(System(sketch))
    games = play(analysis)
    return {each.constraints: games.evidence(each) for each in dependent_sets(analysis)}


def test_every_circuit_of_the_corpus_is_dependent_in_the_jacobian(corpus):
    counts = checked_circuits(s for _, s in corpus if not System(s).malformed)
    assert min(counts[kind] for kind in ("point-line", "body-cad", "count")) > 100


def test_every_circuit_of_random_sketches_is_dependent_in_the_jacobian():
    counts = checked_circuits(map(random_sketch, range(600)))
    assert min(counts[kind] for kind in ("point-line", "body-cad", "count")) > 300


@pytest.mark.slow
def test_a_proved_set_stays_dependent_with_other_dimensions():
    proved = 0
    for seed in range(250):
        sketch, rng = random_sketch(seed), np.random.default_rng(seed)
        for numbers, kind in evidence(sketch).items():
            if kind != "position":
                own = [sketch.constraints[number - 1] for number in numbers]
                edited = tuple(replace(c, value=c.value * rng.uniform(0.99, 1.01)) for c in own)
                after = analyse(System(replace(sketch, constraints=edited)))
                # A solver can also meet a conflict by shrinking a line to a point, far from here.
                if np.abs(after.position - after.system.drawn).max() < 2:
                    assert after.stresses, seed
                    proved += 1
    assert proved > 150


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("triangle_with_three_angles", "point-line"),
        ("three_lines_six_points", "point-line"),
        ("arc_on_three_fixed_points", "count"),
        ("pappus", "position"),
        ("d_shaft", "count"),
        ("two_widths_that_differ", "position"),
        ("sliders_parallel_equal_bars", "position"),
        ("knee_straight", "position"),
    ],
)
def test_evidence_of_the_cases(cases, name, expected):
    assert set(evidence(cases.sketches[f"{name}.FCStd", "Sketch"]).values()) == {expected}


def test_a_closed_chain_of_widths_is_a_count():
    b = Builder()
    points = [b.point(at) for at in ((0, 1), (4, 3), (9, 2))]
    for first, second, width in ((0, 1, 4.0), (1, 2, 5.0), (0, 2, 9.0)):
        b.add("DistanceX", points[first], 1, points[second], 1, width)
    assert evidence(b.sketch()) == {(1, 2, 3): "count"}


def test_a_dimension_to_a_midpoint_is_dependent_on_its_body():
    b = Builder()
    bar, middle = b.line((1, 2), (7, 10)), b.point((4, 6))
    b.add("Distance", bar, 10.0)
    b.add("Symmetric", bar, 1, bar, 2, middle, 1)
    b.add("Distance", bar, 1, middle, 1, 5.0)
    assert evidence(b.sketch()) == {(1, 2, 3): "body-cad"}


def test_external_geometry_is_ground():
    b = Builder()
    edge, line = b.fixed(Line((1, 1), (4, 5))), b.line((1, 1), (4, 5))
    b.add("Coincident", line, 1, edge, 1)
    b.add("Coincident", line, 2, edge, 2)
    b.add("Distance", line, 5.0)
    assert evidence(b.sketch()) == {(1, 2, 3): "point-line"}


def views(sketch):
    return graph_views(Wording(sketch), analyse(System(sketch)))


def test_the_sliders_are_two_bodies_on_the_ground_with_the_papers_factors(cases):
    _, cad = views(cases.sketches["sliders_generic.FCStd", "Sketch"])
    assert [vertex.ground for vertex in cad.vertices] == [True, False, False]
    assert sorted((factor.kind, factor.constraints) for factor in cad.factors) == [
        ("angular", (7,)),
        ("angular", (14,)),
        ("translational", (7, 14)),
        ("translational", (15, 16)),
    ]
    assert sorted(edge.constraints for edge in cad.edges if edge.colour == "red") == [(7,), (14,)]


def test_the_view_marks_the_circuit_of_three_angles(cases):
    graph, _ = views(cases.sketches["triangle_with_three_angles.FCStd", "Sketch"])
    marked = [edge for edge in graph.edges if edge.circuits]
    assert [circuit.constraints for circuit in graph.circuits] == [(4, 5, 6)]
    assert {(edge.kind, edge.colour) for edge in marked} == {("angle", "red")}
    names = {graph.vertices[end].name for edge in marked for end in edge.ends}
    assert names == {"Edge1", "Edge2", "Edge3"}


def test_a_truss_is_one_body():
    _, cad = views(truss(100))
    assert max(len(vertex.elements) for vertex in cad.vertices) >= 2 * 37


def test_views_are_well_formed():
    for seed in range(150):
        sketch = random_sketch(seed)
        for view in views(sketch):
            assert len({vertex.name for vertex in view.vertices}) == len(view.vertices)
            assert all(sketch.ref_of(name) for v in view.vertices for name in v.elements)
            for number, edge in enumerate(view.edges):
                assert max(edge.ends) < len(view.vertices)
                assert edge.constraints or edge.kind in ("own", "joint")
                assert all(number in view.circuits[each].edges for each in edge.circuits)
