"""Every question, asked of every form of constraint on every kind of curve."""

import doctest
from pathlib import Path

import pytest

from freecad_rigidity.core.diagnosis.completion import complete
from freecad_rigidity.core.diagnosis.freedom import (
    animate,
    construction_order,
    describe_freedom,
    determination,
    influence,
)
from freecad_rigidity.core.sketch.model import ORIGIN, Ref
from freecad_rigidity.core.sketch.system import broken_constraints
from tests.freedom.sketches import analysed, with_added
from tests.freedom.test_twins import assert_motions_are_a_basis
from tests.sketch.forms import FORMS


@pytest.mark.parametrize("label", FORMS)
def test_form(label):
    words, analysis = analysed(FORMS[label])
    motions = describe_freedom(words, analysis).motions
    assert len(motions) == analysis.dof
    assert all(motion.elements and motion.arrows for motion in motions)
    if not analysis.dof or analysis.stresses:
        return
    assert_motions_are_a_basis(analysis, label)

    frames = animate(analysis, analysis.dof - 1)
    assert len(frames) > 6
    assert not broken_constraints(frames[3])

    added = [proposal.constraint for proposal in complete(words, analysis)]
    completed = with_added(frames[0], added)
    after = analysed(completed)
    assert not broken_constraints(completed)
    assert (after[1].dof, after[1].stresses) == (0, [])
    assert determination(*after, Ref(0, 1), ORIGIN).determined is not False

    steps = construction_order(*after)
    assert not any(step.free for step in steps)
    assert influence(after[0], steps, words.element(Ref(0))).constraints


def test_examples_in_the_manual(monkeypatch):
    root = Path(__file__).parents[2]
    monkeypatch.chdir(root)
    result = doctest.testfile(
        "docs/scripting.md",
        module_relative=False,
        encoding="utf-8",
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert result.attempted
    assert not result.failed
