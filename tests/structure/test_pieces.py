import doctest
import math
from itertools import pairwise

import numpy as np
import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.cli import main
from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis import constraints_in, describe_pieces
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.geometry import Circle
from freecad_rigidity.core.sketch.layout import Layout
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.graphs.random_sketches import random_sketch
from tests.harness.freecad import PROJECT
from tests.structure import drawings


def pieces(b):
    return diagnose(b.sketch(), pieces=True).pieces


def test_pieces_come_only_on_request():
    b = Builder()
    b.rectangle(0.0, 0.0, 4.0, 3.0)
    assert diagnose(b.sketch()).pieces == ()
    assert [piece.text for piece in pieces(b)] == ["Nothing holds the rectangle."]


def test_a_loose_plate_holds_its_holes():
    b = Builder()
    drawings.loose_plate_with_holes(b)
    assert [piece.text for piece in pieces(b)] == [
        "The hole at Edge1 is sized by Radius (11). "
        "It is held to the rectangle by DistanceX (13) and DistanceY (14). It can still move.",
        "The hole at Edge2 takes its size from the hole at Edge1 by Equal (12). "
        "It is held to the hole at Edge1 by Horizontal (15) and DistanceX (16). It can still move.",
        "The rectangle is made rigid by Distance (9, 10). Nothing holds it in place.",
    ]


def test_two_bars_lock_each_other():
    b = Builder()
    one, other = drawings.bars(b, (0.0, 0.0), (3.0, 4.0), (9.0, 0.0))
    b.add("Coincident", one, 1, -1, 1)
    b.pin(other, 2, (9.0, 0.0))
    found = [(p.name, p.held_by, p.locked_with, p.rigid, p.fixed) for p in pieces(b)]
    assert found == [("Edge1", (1, 4), (1,), True, True), ("Edge2", (1, 5, 6), (0,), True, True)]


def test_a_rigid_loop_is_a_piece_of_a_shape_that_is_not():
    b = Builder()
    first, *_, last = drawings.bars(b, (0.0, 0.0), (4.0, 0.0), (4.0, 3.0), (0.0, 0.0))
    b.add("Coincident", last, 2, first, 1)
    b.add("Coincident", b.line((4.0, 3.0), (9.0, 9.0)), 1, last, 1)
    found = [(p.name, p.kind, p.rigid) for p in pieces(b)]
    assert found == [("the rigid part at Edge1", "part", True), ("Edge4", "part", False)]


def test_a_rectangle_takes_its_width_from_its_place():
    b = Builder()
    bottom, right, _, _ = b.rectangle(2.0, 0.0, 4.0, 3.0)
    b.add("Distance", right, 3.0, name="height")
    b.pin(bottom, 1, (2.0, 0.0))
    b.add("DistanceX", bottom, 2, 6.0)
    [piece] = pieces(b)
    assert (piece.rigid, piece.fixed, piece.held_by) == (False, True, (10, 11, 12))
    assert piece.text == (
        "The rectangle is partly shaped by Distance “height” (9). It takes its place and the rest "
        "of its shape from the origin by DistanceX (10, 12) and DistanceY (11)."
    )


def test_a_block_holds_its_piece_and_what_hangs_on_it():
    b = Builder()
    line, circle = b.line((1.0, 1.0), (5.0, 2.0)), b.circle((5.0, 2.0), 1.0)
    b.add("Block", line)
    b.add("Coincident", circle, 3, line, 2)
    assert [piece.text for piece in pieces(b)] == [
        "Edge1 is held by Block (1). It cannot move.",
        "The circle is held to Edge1 by Coincident (2). It can still change size.",
    ]


def test_fillets_and_mirrored_halves_lie_within_their_pieces():
    b = Builder()
    b.add("Radius", drawings.filleted_plate(b), 5.0)
    drawings.mirrored_arrow(b)
    assert [(piece.within, piece.text) for piece in pieces(b)[2:]] == [
        ((0,), "The fillet rounds a corner of the outline at Edge1. It is sized by Radius (6)."),
        (
            (1,),
            "The mirrored half (Edge9 and Edge10) follows the other side across V_Axis by "
            "Symmetric (12, 13).",
        ),
    ]


def test_the_loose_edges_that_the_mirror_tool_draws_are_one_piece():
    b = Builder()
    corners = (-1.0, 0.0), (-5.0, 1.0), (-4.0, 6.0)
    for line, ends in zip(b.path(*corners), pairwise(corners), strict=True):
        image = b.line(*((-x, y) for x, y in ends))
        b.add("Symmetric", line, 1, image, 1, -2)
        b.add("Symmetric", line, 2, image, 2, -2)
    assert [(piece.name, piece.elements, piece.within) for piece in pieces(b)] == [
        ("the open path", ("Edge1", "Edge2"), ()),
        ("the mirrored half", ("Edge3", "Edge4"), ()),
    ]


def test_a_polygon_includes_its_circle():
    b = Builder()
    guide = Circle((0.0, 0.0), 5.0, construction=True)
    first, *others = b.path(*(guide.point_at(n * math.tau / 6) for n in range(6)), closed=True)
    circle = b.element(guide)
    for side in (first, *others):
        b.add("PointOnObject", side, 2, circle)
    for side in others:
        b.add("Equal", first, side)
    b.add("Radius", circle, 5.0)
    assert [(piece.name, piece.rigid) for piece in pieces(b)] == [("the regular polygon", True)]


def motions(analysis, rows):
    """The null space of some rows, from a dense SVD."""
    width = len(analysis.position)
    matrix = np.eye(width)[~analysis.system.free].tolist()
    matrix += [[analysis.here.rows[row].get(slot, 0.0) for slot in range(width)] for row in rows]
    _, values, vectors = np.linalg.svd(np.array([*matrix, [0.0] * width]))
    return vectors[(values > 1e-7).sum() :].T


@pytest.mark.slow
def test_pieces_agree_with_a_dense_jacobian():
    rigid = fixed = 0
    for seed in range(150):
        sketch = random_sketch(seed)
        analysis = analyse(System(sketch))
        if any(stress.kind != "redundant" for stress in analysis.stresses):
            continue
        system, layout = analysis.system, Layout(analysis.system, analysis.position)
        found = [p for p in describe_pieces(Wording(sketch), analysis) if not p.within]
        assert sorted(name for p in found for name in p.elements) == sorted(sketch.element_names)
        listed = {number for piece in found for number in piece.constraints}
        everything = motions(analysis, range(len(system.equations)))
        # What is left out holds nothing.
        own_rows = [row for rows in system.own_rows.values() for row in rows]
        assert motions(analysis, [*own_rows, *system.rows_under(listed)]).shape == everything.shape
        for piece in found:
            geos = [sketch.element_names.index(name) for name in piece.elements]
            slots = [slot for geo in geos for slot in system.variables.slots_of(geo)]
            assert piece.fixed == (np.abs(everything[slots]) < 1e-6).all(), seed
            assert set(constraints_in(piece.text)) <= set(piece.constraints)
            fixed += piece.fixed
            if piece.rigid:
                rigid += 1
                alone = motions(analysis, [*own_rows, *system.rows_under(piece.constraints)])
                first, *others = (point for geo in geos for point in layout.points[geo])
                for point in others:
                    arm = layout.at(point) - layout.at(first)
                    slip = alone[point : point + 2] - alone[first : first + 2]
                    assert math.hypot(*(arm.real * slip[0] + arm.imag * slip[1])) < 1e-5, seed
    assert min(rigid, fixed) > 20


def test_the_text_and_the_page_show_pieces(capsys, tmp_path):
    page = tmp_path / "page.html"
    example = str(PROJECT / "examples/toggle_clamp.FCStd")
    main(["check", example, "--sketch", "Linkage", "--pieces", "--html", str(page)])
    assert "Piece: Edge1 is made rigid by" in capsys.readouterr().out
    assert "is made rigid by" in page.read_text(encoding="utf-8")


def test_the_example_in_the_manual_runs(monkeypatch):
    monkeypatch.chdir(PROJECT)
    flags = doctest.NORMALIZE_WHITESPACE
    result = doctest.testfile("docs/pieces.md", False, encoding="utf-8", optionflags=flags)
    assert result.attempted and not result.failed
