"""Completion, judged by FreeCAD's own solver."""

from collections import defaultdict
from pathlib import Path

import pytest

from tests.freedom.sketches import analysed

SCRIPT = Path(__file__).with_name("completing_script.py")


@pytest.fixture(scope="module")
def under_constrained(corpus):
    """The names of such sketches by file."""
    files = defaultdict(list)
    for row, sketch in corpus:
        if row["group"] == "unscored" or not row["dof"]:
            continue
        analysis = analysed(sketch)[1]
        if analysis.dof and not analysis.stresses:
            files[str(corpus.folder / row["file"])].append(row["sketch"])
    return files


def misses(results):
    return [
        result
        for result in results
        if result["solve"]
        or result["flagged"]
        or result["dof"] != result["left"]
        or result["drift"] > 1e-6
    ]


def test_completion_leaves_the_corpus_fully_constrained(freecad1, under_constrained):
    results = freecad1.run(SCRIPT, timeout=600, files=under_constrained)
    assert len(results) > 350
    assert all(result["left"] == 0 for result in results)
    missed = misses(results)
    assert len(missed) <= 0.01 * len(results)
    # The only excuse is that FreeCAD could not solve the sketch before either.
    assert [result for result in missed if not result["was"]["solve"]] == []


def test_every_other_proposal_is_safe_too(modern_freecad, under_constrained):
    files = dict(sorted(under_constrained.items())[::8])
    results = modern_freecad.run(SCRIPT, timeout=600, files=files, every=2)
    # A Block takes up what the unticked proposals leave, so it removes more than its share.
    plain = [r for r in results if not r["was"]["solve"] and "Block" not in str(r["added"])]
    assert sum(result["left"] > 0 for result in plain) > 10
    assert misses(plain) == []


def complete_a_drawing():
    import math

    import FreeCAD
    import Part
    import Sketcher

    from freecad_rigidity import read
    from freecad_rigidity.core.diagnosis.completion import complete
    from freecad_rigidity.core.diagnosis.pipeline import Options, examine

    def at(x, y):
        return FreeCAD.Vector(x, y, 0)

    def circle(x, y, radius):
        return Part.Circle(at(x, y), FreeCAD.Vector(0, 0, 1), radius)

    sketch = FreeCAD.newDocument().addObject("Sketcher::SketchObject", "Sketch")
    lines = [(-7, -3, 7, -3), (7, 3, -7, 3), (20, 5, 28, 11), (28, 11, 25, 15)]
    lines += [(25.001, 15, 17, 31), (24, 8, 30.1234, -4.4321), (-30, 22, -10, 22)]
    sketch.addGeometry([Part.LineSegment(at(a, b), at(c, d)) for a, b, c, d in lines])
    sketch.addGeometry(Part.ArcOfCircle(circle(-7, 0, 3), math.pi / 2, 3 * math.pi / 2))
    sketch.addGeometry(Part.ArcOfCircle(circle(7, 0, 3), -math.pi / 2, math.pi / 2))
    sketch.addGeometry([circle(-25, 20, 2), circle(-25, 9, 2)])
    (before,) = read(sketch)
    diagnosis = examine(before, Options())
    added = [each.constraint for each in complete(diagnosis.words, diagnosis.analysis)]
    sketch.addConstraint([Sketcher.Constraint(*each) for each in added])
    solved = sketch.solve()
    pairs = zip(before.geometry[: len(lines)], read(sketch)[0].geometry, strict=False)
    drift = max(max(math.dist(a.start, b.start), math.dist(a.end, b.end)) for a, b in pairs)
    return solved, sketch.FullyConstrained, drift, [each[0] for each in added]


def test_both_versions_take_each_kind_of_proposal(freecad):
    solved, is_fully_constrained, drift, kinds = freecad.run(complete_a_drawing)
    assert (solved, is_fully_constrained) == (0, True)
    assert drift < 0.002, "no more than the gap that was closed"
    assert kinds.count("Coincident") == 6
    assert {"Tangent", "TangentViaPoint", "Symmetric", "Perpendicular", "Angle"} <= set(kinds)


def round_and_block():
    import math

    import FreeCAD
    import Part
    import Sketcher

    from freecad_rigidity import Options, examine, freedom, read

    def completed(corners, *, gap=0.0):
        sketch = FreeCAD.newDocument().addObject("Sketcher::SketchObject", "Sketch")
        ends = [FreeCAD.Vector(*corner) for corner in corners]
        short = FreeCAD.Vector(gap, 0)
        sketch.addGeometry([Part.LineSegment(ends[n - 1], at - short) for n, at in enumerate(ends)])
        sketch.addGeometry(
            Part.Circle(FreeCAD.Vector(7.4, 8.7711), FreeCAD.Vector(0, 0, 1), 2.4871)
        )
        found = examine(read(sketch)[0], Options())
        proposals = freedom.complete(found.words, found.analysis, round_in=1)
        added = [(each.rounded or each).constraint for each in proposals]
        sketch.addConstraint([Sketcher.Constraint(*each) for each in added])
        solved = sketch.solve()
        moved = max((sketch.getPoint(n, 2) - at).Length for n, at in enumerate(ends))
        diameter = 2 * sketch.Geometry[-1].Radius
        return solved, sketch.FullyConstrained, round(diameter, 6), moved, [a[0] for a in added]

    plate = [(-17.3603, -9.1177), (42.6809, -9.1177), (42.6809, 30.806), (-17.3603, 30.806)]
    rays = [(25 + 3 * math.sin(7 * n), 0.1 + math.tau * n / 14) for n in range(14)]
    blob = [(3 + r * math.cos(angle), 4 + r * math.sin(angle)) for r, angle in rays]
    return completed(plate), completed(blob), completed(blob, gap=0.002)


def test_round_values_and_blocked_outlines_solve(freecad):
    plate, blob, gapped = freecad.run(round_and_block)
    assert plate[:3] == blob[:3] == gapped[:3] == [0, True, 5]
    assert 0.01 < plate[3] < 0.72, "a hundredth of its size"
    assert blob[3] < 1e-9 and blob[4].count("Block") == 14
    assert gapped[3] < 0.003 and gapped[4].count("Coincident") == 14


def drag_each_kind_of_curve():
    import math

    import FreeCAD
    import Part

    from freecad_rigidity import read
    from freecad_rigidity.core.diagnosis import Drag, Ref, Wording, location, outline
    from freecad_rigidity.editing.geometry import move_element

    at = FreeCAD.Vector
    ellipse = Part.Ellipse(at(9, 7), at(2, 5), at(3, 3))
    spline = Part.BSplineCurve()
    spline.interpolate([at(0, 0), at(4, 3), at(9, 2), at(12, 6)])
    curves = [
        Part.Circle(at(3, 3), at(0, 0, 1), 4),
        Part.ArcOfCircle(Part.Circle(at(3, 3), at(0, 0, 1), 4), 0.5, 2.5),
        Part.ArcOfCircle(Part.Circle(at(3, 3), at(0, 0, -1), 4), 0.5, 2.5),
        ellipse,
        Part.ArcOfEllipse(ellipse, 0.5, 2.5),
        Part.ArcOfHyperbola(Part.Hyperbola(at(9, 7), at(2, 5), at(3, 3)), -0.5, 0.8),
        Part.ArcOfParabola(Part.Parabola(at(5, 4), at(3, 3), at(0, 0, 1)), -2, 3),
        spline,
    ]
    document, results = FreeCAD.newDocument(), []
    for curve in curves:
        sketch = document.addObject("Sketcher::SketchObject", "Sketch")
        sketch.addGeometry(curve)
        (before,) = read(sketch)
        ref = before.ref_of("Vertex2") or Ref(0)
        x, y = location(before, ref)
        drag = Drag(Wording(before), ref)
        drag.to((x, y))
        moved = drag.to((x + 0.7, y + 0.9))
        assert drag.sketch is moved, (curve, moved)
        (wanted,) = moved.geometry
        (live,) = sketch.Geometry
        move_element(live, wanted)
        sketch.Geometry = [live]
        old, new, got = map(outline, (before.geometry[0], wanted, read(sketch)[0].geometry[0]))
        results.append([max(map(math.dist, new, each)) for each in (old, got)])
    return results


def test_every_kind_of_curve_is_written_back_as_it_was_dragged(freecad):
    for index, (moved, error) in enumerate(freecad.run(drag_each_kind_of_curve)):
        assert moved > 0.1 and error < 1e-6, index
