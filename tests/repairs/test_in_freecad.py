"""After the whole repair, FreeCAD's own solver is clean and counts our freedom."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.trials import analysed

SCRIPT = Path(__file__).with_name("mending_script.py")


def is_clean(result):
    if not result["repair"]:
        return False
    dof = result["dof_after"]
    is_as_promised = dof == result["dof"] or "leaving more freedom" in result["repair"]
    return result["is_clean"] and result["freecad_dof"] in (dof, None) and is_as_promised


def test_the_cases(freecad, cases):
    names = "d_shaft", "tangent_and_coincident", "zero_distance"
    # FreeCAD 1.1 leaves out the half of this symmetry that is implied.
    names += ("arc_with_symmetric_ends",) * (freecad.version != "1.1")
    names += "knee_straight", "half_circle_on_fixed_chord", "two_widths_that_differ"
    files = {str(cases.folder / f"{name}.FCStd"): ["Sketch"] for name in names}
    results = freecad.run(SCRIPT, files=files)
    assert [is_clean(each) for each in results] == [True] * len(names), results


def test_the_mirrored_slot(freecad, shared):
    files = {str(shared / "reports/mirrored_slot.FCStd"): ["Sketch"]}
    (result,) = freecad.run(SCRIPT, files=files)
    assert is_clean(result) and result["dof_after"] == 5 and result["drift"] < 1e-6, result


@pytest.fixture(scope="module")
def faulty_files(corpus):
    files = defaultdict(list)
    for row, sketch in corpus:
        with np.errstate(all="ignore"):
            analysis = analysed(sketch)
        if analysis and dependent_sets(analysis):
            files[str(corpus.folder / row["file"])].append(row["sketch"])
    return files


@pytest.fixture(scope="module")
def results(modern_freecad, faulty_files):
    return modern_freecad.run(SCRIPT, files=faulty_files, timeout=600)


def test_every_redundant_sketch_of_the_corpus(modern_freecad, results):
    redundant = [each for each in results if each["status"] == "redundant"]
    print(len(redundant), "redundant")
    assert len(redundant) >= {"1.0": 141, "1.1": 138}[modern_freecad.version]
    assert [each for each in redundant if not is_clean(each) or each["drift"] > 1e-4] == []


def test_every_singular_sketch_of_the_corpus(results):
    singular = [each for each in results if each["status"] == "singular"]
    freed = [each for each in singular if "leaving more freedom" in (each["repair"] or "")]
    print(len(singular), "singular,", len(freed), "freed")
    assert len(singular) >= 61 and len(freed) <= 5
    assert [each for each in singular if not is_clean(each) or each["drift"] > 1e-3] == []
