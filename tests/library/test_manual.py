"""The library's pages and docstrings are true, and name all that is public."""

import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

from freecad_rigidity.core import bodycad, catalogue, incidence, pointline, sparsity

ROOT = Path(__file__).parents[2]
ENTRY = (ROOT / "docs/library/README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["README", "sparsity", "pointline-bodycad", "incidence"])
def test_the_examples_on_a_page_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    # The page on incidences leaves the package's name off its errors.
    flags = doctest.IGNORE_EXCEPTION_DETAIL if page == "incidence" else 0
    result = doctest.testfile(
        f"docs/library/{page}.md", module_relative=False, encoding="utf-8", optionflags=flags
    )
    assert result.attempted and not result.failed


@pytest.mark.parametrize("package", [sparsity, pointline, bodycad])
def test_the_examples_in_docstrings_run(package):
    modules = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    results = [doctest.testmod(importlib.import_module(module.name)) for module in modules]
    assert any(result.attempted for result in results)
    assert not any(result.failed for result in results)


@pytest.mark.parametrize("package", [sparsity, pointline, bodycad, incidence, catalogue])
def test_the_entry_page_names_all_that_is_public(package):
    assert set(package.__all__) <= set(re.findall(r"`(\w+)", ENTRY))


@pytest.mark.parametrize("name", catalogue.__all__)
def test_the_entry_page_lists_the_catalogue(name):
    _, _, *rows = ENTRY.partition(f"| `{name}`")[2].partition("\n\n")[0].splitlines()
    assert set(re.findall(r"`(.+?)`", "".join(rows))) == set(getattr(catalogue, name))
