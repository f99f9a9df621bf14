"""What the reader makes of each FreeCAD version's way to store a sketch."""

import math
import shutil

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.sketch.geometry import Line, Unknown
from freecad_rigidity.core.sketch.model import END, START, Constraint, Kind, Ref
from tests.reading import samples as s
from tests.reading.comparing import vertex


@pytest.fixture
def read_one(tmp_path):
    return lambda *things: read(s.save(tmp_path, s.document(*things)))[0]


def test_the_example_has_its_four_sketches_in_order():
    sketches = read(s.EXAMPLE)
    assert [sketch.name for sketch in sketches] == ["BasePlate", "Linkage", "ClampArm", "Link"]
    assert sketches[0].label == "Base plate"
    assert sketches[0].constraints[9] == Constraint(
        Kind.DistanceX, Ref(0, START), Ref(0, END), value=90.0, name="Length"
    )
    assert [row.name for row in sketches[1].constraints if row.referenced] == ["Link"]


def test_every_sketch_of_the_corpus_is_read_whole(corpus):
    assert corpus.sketches.keys() == corpus.expected.keys()
    for row, sketch in corpus:
        assert not sketch.problems, row
        assert len(sketch.constraints) == row.get("constraints", len(sketch.constraints)), row


@pytest.mark.parametrize("name", ["a.fcstd", "A.FCSTD", "a.FCStd1", "a.2026.FCBak", "Füße 板/ü"])
def test_the_file_name_does_not_matter(tmp_path, name):
    path = tmp_path / name
    path.parent.mkdir(exist_ok=True)
    shutil.copy(s.EXAMPLE, path)
    assert read(path) == read(str(path)) == read(bytes(path)) == read(s.EXAMPLE)


@pytest.mark.parametrize(
    ("codec", "declared"),
    [("utf-8-sig", "utf-8"), ("utf-16", "utf-16"), ("cp1252", "windows-1252")],
)
def test_a_declared_encoding_is_honoured(tmp_path, codec, declared):
    xml = f"<?xml version='1.0' encoding='{declared}'?>\r\n" + s.document(
        s.sketch([], label="<ü€>")
    )
    assert read(s.save(tmp_path, xml.encode(codec)))[0].label == "<ü€>"


def test_a_document_without_sketches_gives_none(tmp_path):
    assert read(s.save(tmp_path, s.document())) == []


def test_missing_add_ons_and_linked_documents_do_not_matter(tmp_path):
    gear = s.thing("Gear", "Gears::Involute", Proxy=s.tag("Python", module="absent"))
    link = s.thing("Link", "App::Link", LinkedObject=s.tag("XLink", file="gone.FCStd"))
    derived = s.sketch([s.line()], kind="AddOn::Sketch")
    (sketch,) = read(s.save(tmp_path, s.document(gear, link, derived)))
    assert (sketch.geometry, sketch.problems) == ((Line((0, 0), (10, 0)),), ())


def test_a_constraint_from_0_14_is_driving_and_active(read_one):
    sketch = read_one(s.sketch([s.line()], [s.constraint(Kind.Horizontal)]))
    assert sketch.constraints == (Constraint(Kind.Horizontal, Ref(0)),)


def test_element_lists_and_orientation_after_1_1(read_one):
    lists = {"ElementIds": "0 0 -1", "ElementPositions": "1 2 1"}
    alone = s.tag("Constrain", Type=14, Value=0, Orientation=2, MetaData="", **lists)
    both = s.constraint(Kind.Symmetric, (0, 2), (0, 1), **lists)
    assert read_one(s.sketch([s.line()], [alone, both])).constraints == (
        Constraint(Kind.Symmetric, Ref(0, 1), Ref(0, 2), Ref(-1, 1), orientation=2),
        Constraint(Kind.Symmetric, Ref(0, 2), Ref(0, 1), Ref(-1, 1)),
    )


def test_construction_is_read_in_both_spellings(read_one):
    def flags(bits):
        return s.tag("GeoExtensions", s.tag("GeoExtension", geometryModeFlags=bits.zfill(32)))

    extras = ["", s.tag("Construction", value=1), flags("10"), flags("01")]
    sketch = read_one(s.sketch([s.line(extra=extra) for extra in extras]))
    assert [curve.construction for curve in sketch.geometry] == [False, True, True, False]


def test_a_pole_radius_from_before_0_19_is_a_weight(read_one):
    pole = s.constraint(15, (1, 3), (0, 0), InternalAlignmentType=9, InternalAlignmentIndex=1)
    curves = [s.spline(), s.conic("Circle", Radius=7)]
    sketch = read_one(s.sketch(curves, [pole, s.constraint(Kind.Radius, (1, 0), Value=7)]))
    assert sketch.constraints[1] == Constraint(Kind.Weight, Ref(1), value=2.0)


@pytest.mark.parametrize(
    ("frame", "start", "end"),
    [
        ({}, (2, 0), (0, 2)),
        ({"AngleXU": math.pi / 2}, (0, 2), (-2, 0)),
        ({"NormalZ": -1}, (0, 2), (-2, 0)),
        ({"NormalY": 1e-16}, (0, 2), (-2, 0)),
    ],
)
def test_arcs_run_anticlockwise_whatever_their_frame(read_one, frame, start, end):
    arc = s.conic("ArcOfCircle", Radius=2, StartAngle=0, EndAngle=math.pi / 2, **frame)
    (curve,) = read_one(s.sketch([arc])).geometry
    assert (*vertex(curve, START), *vertex(curve, END)) == pytest.approx((*start, *end))


@pytest.mark.parametrize(
    ("point", "start"), [((2, 0), (2, 0)), ((0, 2), (0, 2)), ((0.1, 2), (2, 0))]
)
def test_an_external_arc_is_turned_only_to_fit_exactly(read_one, point, start):
    arc = s.conic("ArcOfCircle", Radius=2, StartAngle=0, EndAngle=1)
    rows = [s.constraint(Kind.Coincident, (0, START), (-3, START))]
    (curve,) = read_one(s.sketch([s.line(*point)], rows, external=[arc])).external
    assert vertex(curve, START) == pytest.approx(start)


@pytest.mark.parametrize(
    ("expression", "referenced"),
    [
        ("Sketch.Constraints.a * 2", ["a"]),
        ("<<My plate>>.Constraints.ab", ["ab"]),
        ("max(Sketch.Constraints[0]; Sketch.Constraints[-1])", ["a", "größe"]),
        ("Part#Sketch.Constraints.größe", ["größe"]),
        ("Sketch.Constraints[Sheet.row]", ["a", "ab", "größe"]),
        ("OtherSketch.Constraints.a + Sketch001.Constraints[1]", []),
        (".Constraints.a + Sketch.ConstraintsCount", []),
        ("<<Sketch.Constraints.a>>", []),
    ],
)
def test_expressions_that_read_a_constraint(read_one, expression, referenced):
    rows = [s.constraint(Kind.Distance, Name=name) for name in ("a", "ab", "größe")]
    pad = s.thing("Pad", ExpressionEngine=s.engine(("Length", expression)))
    sketch = read_one(s.sketch([s.line()], rows, label="My plate"), pad)
    assert [row.name for row in sketch.constraints if row.referenced] == referenced


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (s.constraint(20), "its type (20) is unknown"),
        (s.constraint(15, InternalAlignmentType=12), "internal alignment (12) is unknown"),
        (s.constraint(6, Value="1,5"), 'its Value is "1,5", which is no number'),
        (s.constraint(6, ("x", 0)), 'its First is "x"'),
        (s.constraint(6, ElementIds="0 1", ElementPositions="0"), "differ in length"),
        (s.constraint(6, ElementIds="0 0 0 0", ElementPositions="0 0 0 0"), "more than three"),
        (s.tag("Constrain", Type=2, Value=0), "names no element"),
    ],
)
def test_an_unreadable_constraint_keeps_its_place_and_is_named(read_one, row, cause):
    off = row.replace("<Constrain", '<Constrain IsActive="0"')
    sketch = read_one(s.sketch([s.line()], [off, row, s.constraint(Kind.Horizontal)]))
    assert [c.kind for c in sketch.constraints] == [Kind.Unknown, Kind.Unknown, Kind.Horizontal]
    (note,), (problem,) = sketch.notes, sketch.problems
    assert note.startswith("Constraint 1 ")
    assert problem.startswith("Constraint 2 ")
    assert cause in problem


@pytest.mark.parametrize(
    ("curve", "cause"),
    [
        (s.geometry("Clothoid"), '"Part::GeomClothoid" is unknown'),
        (s.conic("Circle"), "its Radius is missing"),
        (s.conic("ArcOfCircle", Radius=1, StartAngle="inf", EndAngle=1), "its StartAngle is inf"),
        (s.conic("Ellipse", NormalX=1, NormalZ=0), "sketch's plane"),
        (s.spline((2, 3)), "knots do not match"),
    ],
)
def test_unreadable_geometry_keeps_its_place_and_is_named(read_one, curve, cause):
    sketch = read_one(s.sketch([s.line(), curve, s.line()]))
    assert [type(element) for element in sketch.geometry] == [Line, Unknown, Line]
    (problem,) = sketch.problems
    assert problem.startswith("Edge2 ")
    assert cause in problem


@pytest.mark.parametrize("text", ["nan", "-nan(ind)"])
def test_nan_is_left_for_the_diagnosis_to_name(read_one, text):
    assert math.isnan(read_one(s.sketch([s.line(text)])).geometry[0].start[0])


def test_unreadable_external_geometry_is_a_problem_only_where_it_is_used(read_one):
    rows = [s.constraint(Kind.Parallel, (0, 0), (-4, 0))]
    sketch = read_one(s.sketch([s.line()], rows, external=[s.geometry("Clothoid")] * 2))
    assert [note.split()[0] for note in sketch.notes] == ["ExternalEdge1"]
    assert [problem.split()[0] for problem in sketch.problems] == ["ExternalEdge2"]


def test_stored_external_geometry_outlives_its_source(read_one):
    missing = s.tag("GeoExtensions", s.tag("GeoExtension", Flags=9))
    rows = [s.constraint(Kind.Parallel, (0, 0), (-3, 0))]
    sketch = read_one(s.sketch([s.line()], rows, external=[s.line(1, 2, 3, 2, missing)]))
    assert (sketch.external, sketch.problems) == ((Line((1, 2), (3, 2), construction=True),), ())
    assert "ExternalEdge1 has lost its source" in sketch.notes[0]
