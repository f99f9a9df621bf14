"""After the whole repair, FreeCAD 1.0's own solver is clean and counts our freedom."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from freecad_rigidity.core.diagnosis.dependent_sets import dependent_sets
from freecad_rigidity.core.diagnosis.repairs.excerpts import analysed

SCRIPT = Path(__file__).with_name("mending_script.py")


def is_clean(result):
    if not result["repair"]:
        return False
    return (result["solve"], result["flagged"], result["freecad_dof"]) == (0, [], result["dof"])


def test_the_cases(freecad1, cases):
    names = "d_shaft", "arc_with_symmetric_ends", "tangent_and_coincident", "zero_distance"
    names += "knee_straight", "half_circle_on_fixed_chord", "two_widths_that_differ"
    files = {str(cases.folder / f"{name}.FCStd"): ["Sketch"] for name in names}
    results = freecad1.run(SCRIPT, files=files)
    assert [is_clean(each) for each in results] == [True] * len(names), results


@pytest.fixture(scope="module")
def results(freecad1, corpus):
    files = defaultdict(list)
    for row, sketch in corpus:
        with np.errstate(all="ignore"):
            analysis = analysed(sketch)
        if analysis and dependent_sets(analysis):
            files[str(corpus.folder / row["file"])].append(row["sketch"])
    return freecad1.run(SCRIPT, files=files, timeout=600)


def test_every_redundant_sketch_of_the_corpus(results):
    redundant = [each for each in results if each["status"] == "redundant"]
    assert len(redundant) > 118
    assert [each for each in redundant if not is_clean(each) or each["drift"] > 1e-4] == []


def test_every_repair_of_a_singular_sketch(results):
    offered = [each for each in results if each["status"] == "singular" and each["repair"]]
    assert len(offered) > 40
    assert [each for each in offered if not is_clean(each) or each["drift"] > 1e-3] == []
