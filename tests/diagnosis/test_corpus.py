"""What must hold for every real sketch."""

from collections import Counter

import pytest

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.dependence.dependent_sets import dependent_sets
from freecad_rigidity.core.sketch.system import System
from tests.diagnosis import dense
from tests.diagnosis.transforms import scaled, shifted, shuffled


@pytest.fixture(scope="module")
def analyses(corpus, cases):
    systems = {(row["file"], row["sketch"]): System(sketch) for row, sketch in (*cases, *corpus)}
    return {key: analyse(system) for key, system in systems.items() if not system.malformed}


def _verdict(analysis):
    kinds = Counter(each.kind for each in dependent_sets(analysis))
    return analysis.dof, analysis.first_order_dof, kinds


def test_all_verdicts_are_the_expected_ones(corpus, analyses):
    """The README claims all of them, which is more than the scorer asks."""
    rows = {key: row for key, row in corpus.expected.items() if "dof" in row}
    assert len(rows) == 2076

    def is_right(analysis, row):
        dof, _, kinds = _verdict(analysis)
        return dof == row["dof"] and row.get("redundant") in (None, "redundant" in kinds)

    assert [key for key, row in rows.items() if not is_right(analyses[key], row)] == []


def test_each_reported_set_is_dependent_and_minimal(analyses):
    found = [
        (key, analysis, each.constraints)
        for key, analysis in analyses.items()
        for each in dependent_sets(analysis)
        if not each.stresses[0].is_out_of_reach
    ]
    assert len(found) > 300
    assert [
        (key, s) for key, analysis, s in found if not dense.is_minimal_dependent(analysis, s)
    ] == []


def test_the_sparse_rank_is_the_dense_one(analyses):
    small = {key: each.here for key, each in analyses.items() if len(each.here.rows) < 400}
    assert len(small) > 2000
    assert [
        k for k, at in small.items() if dense.rank(dense.matrix(at.rows)) != at.echelon.rank
    ] == []


@pytest.mark.parametrize(
    "change",
    [lambda s: scaled(s, 1e-3), lambda s: scaled(s, 1e5), lambda s: shifted(s, (3e4, -7e4))],
    ids=["tiny", "huge", "far away"],
)
def test_verdicts_survive_scaling_and_shifting(analyses, change):
    changed = {k: _verdict(analyse(System(change(a.system.sketch)))) for k, a in analyses.items()}
    assert changed == {key: _verdict(analysis) for key, analysis in analyses.items()}


def test_the_very_same_sets_come_in_any_order_of_constraints(analyses):
    def sets(analysis):
        constraints = analysis.system.sketch.constraints
        return analysis.dof, Counter(
            (each.kind, frozenset(constraints[number - 1] for number in each.constraints))
            for each in dependent_sets(analysis)
        )

    changed = {k: sets(analyse(System(shuffled(a.system.sketch, 7)))) for k, a in analyses.items()}
    assert changed == {key: sets(analysis) for key, analysis in analyses.items()}
