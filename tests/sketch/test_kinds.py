"""A kind's record is all that it takes: a twin with the same record is treated the same."""

import random
from dataclasses import MISSING, fields, replace
from itertools import islice

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.kinds import KINDS, KindRecord
from freecad_rigidity.core.sketch.model import Kind
from tests.diagnosis import editing
from tests.limits.moving import ranges_of


def test_every_kind_has_a_record_and_every_record_has_every_fact():
    assert set(KINDS) == set(Kind)
    assert all(each.default is each.default_factory is MISSING for each in fields(KindRecord))


def test_only_dimensions_weigh_nothing_and_only_what_has_no_words_of_its_own_lacks_a_clause():
    fixed = {Kind.Unknown, Kind.InternalAlignment, Kind.Block}
    light = {kind for kind, facts in KINDS.items() if not facts.weight and not facts.is_dimension}
    assert light == fixed
    silent = {kind for kind, facts in KINDS.items() if not facts.clauses}
    assert silent == {Kind.Unknown, Kind.Block, Kind.SnellsLaw, Kind.Weight}


def _substance(sketch):
    """What does not hang on the order of the rows, in which a twin has another place."""
    report = diagnose(sketch)
    return (
        report.status,
        report.dof,
        [
            (each.constraints, [(r.remove, r.make_reference) for r in each.repairs[:1]])
            for each in report.dependencies
        ],
        bool(report.flips),
        [(each.constraint, each.low_condition == "zero") for each in ranges_of(sketch).values()],
    )


@pytest.mark.parametrize("kind", [Kind.Distance, Kind.Parallel, Kind.Radius, Kind.Angle])
def test_a_twin_keeps_its_rank_its_flips_and_its_range(kind, corpus, monkeypatch):
    monkeypatch.setitem(KINDS, Kind.Unknown, KINDS[kind])
    rng = random.Random(3)
    small = [
        sketch for row, sketch in corpus if row.get("dof") == 0 and len(sketch.constraints) < 25
    ]
    having = [s for s in small if any(c.kind == kind for c in s.constraints)]
    sound = [each for each in rng.sample(having, 25) if not diagnose(each).dependencies]
    sound += islice((each for each in having if diagnose(each).flips), 3)
    sketches = sound + [editing.repeat(each, rng) for each in sound[:10]]
    assert any(diagnose(each).flips for each in sketches)
    for sketch in sketches:
        twins = (replace(c, kind=Kind.Unknown) if c.kind == kind else c for c in sketch.constraints)
        twin = replace(sketch, constraints=tuple(twins))
        assert _substance(twin) == _substance(sketch)
