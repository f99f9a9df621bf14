"""The examples in the docstrings run."""

import doctest
from importlib import import_module

import pytest


@pytest.mark.parametrize("name", ["explanation", "structure", "structure.nesting", "words"])
def test_the_example_runs(name):
    result = doctest.testmod(import_module(f"freecad_rigidity.core.diagnosis.{name}"))
    assert result.attempted and not result.failed
