"""Each algorithm of the papers that diagnosis calls gives the user a result that is lost without.

docs/architecture.md lists them.
"""

import ast
import math

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import Drag, Forced, Refusal, force
from freecad_rigidity.core.diagnosis.explanation import theorems
from freecad_rigidity.core.diagnosis.explore import dragging, incidence_moves
from freecad_rigidity.core.diagnosis.freedom import incidence_order
from freecad_rigidity.core.diagnosis.structure import decomposition, games, locking
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.model import START, Ref
from tests.builder import Builder
from tests.harness.freecad import PROJECT
from tests.incidence.sketches import rectangle
from tests.special import sketches
from tests.structure import drawings

THEORY = {"sparsity", "pointline", "bodycad", "incidence"}
#: Values and errors, which are no algorithms.
DATA = {"Collapse", "Drawing", "GaveUp", "Immovable", "IncidenceError"}


@pytest.fixture
def idle(monkeypatch):
    """Have a module play one of its games on a graph without edges."""

    def stub(module, name, *arguments, **keywords):
        empty = getattr(module, name)([], *arguments, **keywords)
        monkeypatch.setattr(module, name, lambda *_, **__: empty)

    return stub


def drawn(drawing):
    b = Builder()
    drawing(b)
    return b.sketch()


def evidence(sketch):
    return [each.evidence for each in diagnose(sketch).dependencies]


def test_the_matroid_proves_a_dependency(idle):
    sketch = drawn(drawings.triangle_of_angles)
    assert evidence(sketch) == ["point-line"]
    idle(games, "point_line_matroid", ())
    assert evidence(sketch) == ["position"]


def test_the_matroid_finds_the_links_of_a_linkage(idle):
    b = Builder()
    drawings.bars(b, (0.0, 0.0), (3.0, 4.0), (9.0, 0.0))
    assert [p.name for p in diagnose(b.sketch(), pieces=True).pieces] == ["Edge1", "Edge2"]
    idle(decomposition, "point_line_matroid", ())
    assert [p.name for p in diagnose(b.sketch(), pieces=True).pieces] == ["the open path"]


def test_the_cad_game_proves_a_dependency_through_a_midpoint(idle):
    b = Builder()
    bar, middle = b.line((1, 2), (7, 10)), b.point((4, 6))
    b.add("Distance", bar, 10.0)
    b.add("Symmetric", bar, 1, bar, 2, middle, 1)
    b.add("Distance", bar, 1, middle, 1, 5.0)
    assert evidence(b.sketch()) == ["body-cad"]
    idle(games, "ab_pebble_game", 1, 2)
    assert evidence(b.sketch()) != ["body-cad"]


def test_factors_tell_what_holds_what_in_a_loose_sketch(idle):
    b = Builder()
    drawings.loose_plate_with_holes(b)
    assert "is held to the rectangle" in diagnose(b.sketch(), pieces=True).pieces[0].text
    idle(locking, "ab_pebble_game", 1, 2, vertices=[-1])
    assert "is held to" not in diagnose(b.sketch(), pieces=True).pieces[0].text


def test_factors_name_a_special_position(monkeypatch):
    def conditions():
        return [each.condition for each in diagnose(sketches.triad(1.0).sketch()).special_positions]

    assert "concurrent" in conditions()
    monkeypatch.setattr(games.ABGame, "factors", lambda *_, **__: [])
    assert "concurrent" not in conditions()


def test_the_pebble_game_proves_a_ring_of_equals(monkeypatch):
    b = Builder()
    one, other = b.line((0.0, 0.0), (3.0, 4.0)), b.line((5.0, 0.0), (9.0, 3.0))
    b.add("Equal", one, other)
    b.add("Equal", other, one)
    assert evidence(b.sketch()) == ["count"]
    monkeypatch.setattr(games.PebbleGame, "try_insert", lambda *_: True)
    assert evidence(b.sketch()) == ["position"]


def test_the_witness_explains_a_theorem(monkeypatch):
    sketch = drawn(drawings.pappus)
    assert "theorem" in diagnose(sketch).dependencies[0].explanation
    monkeypatch.setattr(theorems, "first_theorem", lambda *_: None)
    assert "theorem" not in diagnose(sketch).dependencies[0].explanation


def test_a_determining_set_builds_a_figure_by_ruler(monkeypatch):
    def steps():
        return [step.text for step in diagnose(rectangle().sketch, construction=True).construction]

    assert "Vertex2 is where Edge1 meets Edge2." in steps()
    monkeypatch.setattr(incidence_order, "peel", lambda _, loose, __: ({}, loose, None))
    assert not any("meets" in text for text in steps())


def test_animation_leaves_alone_what_a_drag_need_not_move(monkeypatch):
    sketch = drawn(drawings.pappus)
    x, y = sketch.geometry[1].at

    def points_moved():
        after = Drag(Wording(sketch), Ref(1, START)).to((x + 3, y + 2))
        pairs = zip(sketch.geometry[:9], after.geometry, strict=False)
        return sum(math.dist(one.at, other.at) > 1e-6 for one, other in pairs)

    assert points_moved() == 4
    monkeypatch.setattr(dragging, "ConstructedDrag", lambda *_: None)
    assert points_moved() > 4


def test_forcing_brings_a_point_onto_a_line(monkeypatch):
    b = Builder()
    line, point = b.line((0.0, 1.0), (9.0, 2.0)), b.point((4.0, 5.0))
    picked = Wording(b.sketch()), Ref(point, START), Ref(line)
    forced = force(*picked)
    assert isinstance(forced, Forced) and forced.sketch.geometry != b.sketch().geometry
    monkeypatch.setattr(incidence_moves, "force_incidence", lambda _, positions, *__: positions)
    assert force(*picked).sketch.geometry == b.sketch().geometry


def test_the_witness_refuses_to_force_a_theorem(monkeypatch):
    sketch = drawn(drawings.pappus)
    *rest, last = sketch.constraints
    words = Wording(type(sketch)("Sketch", "Sketch", sketch.geometry, tuple(rest)))
    assert isinstance(force(words, last.first, last.second), Refusal)
    monkeypatch.setattr(incidence_moves, "is_theorem", lambda *_: False)
    assert isinstance(force(words, last.first, last.second), Forced)


def test_the_manual_names_each_algorithm_that_diagnosis_imports():
    manual = (PROJECT / "docs/architecture.md").read_text(encoding="utf-8")
    public = set()
    for path in PROJECT.glob("core/diagnosis/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom) and node.module in THEORY:
                public.update(alias.name for alias in node.names)
    assert {name for name in public - DATA if f"`{name}`" not in manual} == set()
    assert len(public) > 5
