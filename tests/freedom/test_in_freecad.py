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
    lines += [(25.001, 15, 17, 31), (24, 8, 30, -4), (-30, 22, -10, 22)]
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
