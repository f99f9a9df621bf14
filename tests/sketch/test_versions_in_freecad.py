"""Live sketches and their files follow the FreeCAD that runs or saved them."""

from freecad_rigidity import diagnose, read
from tests.builder import as_data
from tests.sketch.versioned import arch, cusp, flat, saved_by


def _live(sketches, path):
    import FreeCAD

    from freecad_rigidity import diagnose, read
    from tests.harness.drawing import draw

    document = FreeCAD.newDocument()
    answers = []
    for data in sketches:
        sketch = draw(document, "Sketch", data)
        code = sketch.solve()
        (snapshot,) = read(sketch)
        answers.append([str(snapshot.version), diagnose(snapshot).status, code])
    document.saveAs(path)
    return answers


def test_live_and_saved_sketches_get_the_verdict_of_their_version(freecad, tmp_path):
    builders = flat(6.0, 2.0, has_radius=False), flat(3.0), arch(), arch(is_centred=False)
    expected = {
        "0.20": [None, None, "redundant", "fully-constrained"],
        "1.0": ["conflicting", "conflicting", "redundant", "fully-constrained"],
        "1.1": ["fully-constrained", "redundant", "fully-constrained", "under-constrained"],
    }[freecad.version]
    sketches = [as_data(b.sketch()) for b, status in zip(builders, expected, strict=True) if status]
    expected = list(filter(None, expected))
    path = tmp_path / "versions.FCStd"
    versions, statuses, codes = zip(*freecad.run(_live, sketches=sketches, path=path), strict=True)
    assert set(versions) == {freecad.version}
    assert list(statuses) == [diagnose(sketch).status for sketch in read(path)] == expected
    assert [code in (-1, -3, -4) for code in codes] == [s == "conflicting" for s in expected]


def _turned_round(data):
    import FreeCAD

    from freecad_rigidity import diagnose, read
    from tests.harness.drawing import draw

    sketch = draw(FreeCAD.newDocument(), "Sketch", data)
    answers = [(sketch.solve(), diagnose(read(sketch)[0]).status)]
    line, arc = sketch.Geometry
    line.StartPoint = FreeCAD.Vector(-7, 0, 0)
    sketch.Geometry = [line, arc]
    sketch.setExpression("Constraints[1]", "-7 mm")
    sketch.Document.recompute()
    return [*answers, (sketch.solve(), diagnose(read(sketch)[0]).status)]


def test_a_tangent_cannot_be_turned_round(freecad):
    before, after = freecad.run(_turned_round, data=as_data(cusp(0.0).sketch()))
    assert before == [0, "under-constrained"]
    assert after[0] != 0
    assert after[1] == "conflicting"


def _gap_after_edit(data, radius):
    import FreeCAD

    from tests.harness.drawing import draw

    sketch = draw(FreeCAD.newDocument(), "Sketch", data)
    sketch.setDatum(1, FreeCAD.Units.Quantity(f"{radius} mm"))
    circle, line = sketch.Geometry
    return round(line.StartPoint.y - circle.Radius, 6)


def test_a_secant_flips_out_of_its_circle_in_1_1_alone(freecad1, freecad11):
    sketch = saved_by("1.1", flat(-1.0, 7.0, is_line_held=False))
    (flip,) = diagnose(sketch).flips
    edit = {"data": as_data(sketch), "radius": 0.9 * flip.beyond}
    assert freecad1.run(_gap_after_edit, **edit) == -1.0
    assert freecad11.run(_gap_after_edit, **edit) == 1.0
