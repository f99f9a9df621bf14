import doctest
import importlib
import pkgutil
from pathlib import Path

from examples.giant_component import largest_component
from freecad_rigidity.core import sparsity


def test_examples_in_the_manual():
    manual = Path(__file__).parents[2] / "docs" / "library.md"
    result = doctest.testfile(
        str(manual),
        module_relative=False,
        encoding="utf-8",
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert result.attempted
    assert not result.failed


def test_examples_in_docstrings():
    modules = pkgutil.iter_modules(sparsity.__path__, f"{sparsity.__name__}.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    assert any(result.attempted for result in results)
    assert not any(result.failed for result in results)


def test_random_graphs_have_tiny_components_and_then_a_giant_one():
    assert largest_component(2000, 3.2, seed=0) <= 3
    assert largest_component(2000, 4.1, seed=0) > 1000
