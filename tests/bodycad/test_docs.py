import doctest
from pathlib import Path

import pytest
from freecad_rigidity.core.bodycad import expansions, game
from freecad_rigidity.core.pointline import matroid


def test_the_manual_runs():
    manual = Path(__file__).parents[2] / "docs" / "pointline-bodycad.md"
    result = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


@pytest.mark.parametrize("module", [expansions, game, matroid])
def test_the_docstrings_run(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed
