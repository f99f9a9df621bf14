"""A brief diagnosis says the same of the faults as a whole one."""

import random
from dataclasses import replace

import pytest

from freecad_rigidity import Options, examine
from freecad_rigidity.core.diagnosis import examine_faults
from tests.diagnosis.test_edited_sketches import edited
from tests.diagnosis.test_random_sketches import random_sketch


def _faults(report):
    found = [replace(each, repairs=each.repairs[:1]) for each in report.dependencies]
    return report.status, report.dof, found, report.repair, report.flaws, report.profile


def _spared_repairs(sketch):
    brief, whole = examine_faults(sketch, Options()), examine(sketch, Options())
    assert not whole.is_brief
    assert _faults(brief.report) == _faults(whole.report)
    if not brief.is_brief:
        assert brief.report == whole.report
    kinds = {each.kind for each in whole.report.dependencies}
    assert not (brief.is_brief and (not kinds or "singular" in kinds))
    counts = (sum(len(each.repairs) for each in d.report.dependencies) for d in (whole, brief))
    return next(counts) - next(counts)


@pytest.mark.slow
def test_on_edited_random_sketches():
    sketches = (edited(random_sketch(seed), random.Random(seed)) for seed in range(80))
    assert sum(map(_spared_repairs, sketches)) > 0


def test_on_edited_real_sketches(corpus):
    rng = random.Random(7)
    usual = [s for row, s in corpus if row["group"] == "plain" and 5 < len(s.constraints) < 60]
    usual = [each for each in usual if len(each.geometry) > 2 and not each.problems]
    assert sum(_spared_repairs(edited(each, rng)) for each in rng.sample(usual, 80)) > 20
