"""Fixtures for real FreeCAD and the real sketches in ../shared, and the choice of quick tests."""

import os
import shutil

import pytest

from tests.harness import collection
from tests.harness.freecad import PROJECT, VERSIONS, FreeCAD

_FIXTURES = {"0.20": "freecad020", "1.0": "freecad1", "1.1": "freecad11"}
#: Every way to FreeCAD or to the real files leads through one of these fixtures.
_OUTSIDE_THE_CLONE = {*_FIXTURES.values(), "freecad", "modern_freecad", "freecadcmd", "shared"}


def pytest_addoption(parser):
    parser.addoption(
        "--quick",
        action="store_true",
        help="leave out the tests that are marked slow, or need FreeCAD or the real files",
    )


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[test for test in items if not _is_quick(test)])
        items[:] = filter(_is_quick, items)


def _is_quick(test):
    return not test.get_closest_marker("slow") and _OUTSIDE_THE_CLONE.isdisjoint(test.fixturenames)


@pytest.fixture(autouse=True)
def _one_terminal_width(monkeypatch):
    """The text is wrapped to the terminal, whose width differs under pytest-xdist."""
    monkeypatch.setenv("COLUMNS", "100")


def _do_without(reason):
    if os.environ.get("CI"):
        pytest.fail(f"{reason}, and nothing may skip under CI", pytrace=False)
    pytest.skip(reason)


def _installed(version, tmp_path_factory):
    freecad = FreeCAD(version, tmp_path_factory.mktemp("freecad"))
    if reason := freecad.why_missing():
        if version == "1.1":
            # It comes from a suite that changes daily, so it alone may be missing under CI.
            pytest.skip(f"NOT TESTED: {reason}")
        _do_without(reason)
    return freecad


@pytest.fixture(scope="session")
def freecad020(tmp_path_factory):
    return _installed("0.20", tmp_path_factory)


@pytest.fixture(scope="session")
def freecad1(tmp_path_factory):
    return _installed("1.0", tmp_path_factory)


@pytest.fixture(scope="session")
def freecad11(tmp_path_factory):
    return _installed("1.1", tmp_path_factory)


@pytest.fixture(scope="module", params=VERSIONS)
def freecad(request):
    """Each FreeCAD version in turn."""
    return request.getfixturevalue(_FIXTURES[request.param])


@pytest.fixture(scope="module", params=VERSIONS[1:])
def modern_freecad(request):
    """Each version from 1.0 on, where Python can read the solver's verdict."""
    return request.getfixturevalue(_FIXTURES[request.param])


@pytest.fixture(scope="session")
def freecadcmd():
    """For tests that need the reader to find a freecadcmd, of any version."""
    if not shutil.which("freecadcmd"):
        _do_without("freecadcmd is not on PATH")


@pytest.fixture(scope="session")
def shared():
    folder = (PROJECT.parent / "shared").resolve()
    if not (folder / "corpus/expected.json").exists():
        # It is not part of the project, so a clone without it must pass, under CI too.
        pytest.skip("NOT TESTED: ../shared is missing")
    return folder


@pytest.fixture(scope="session")
def _collection_cache(pytestconfig, tmp_path_factory):
    if hasattr(pytestconfig, "cache"):
        return pytestconfig.cache.mkdir("sketches")
    return tmp_path_factory.mktemp("sketches")


@pytest.fixture(scope="session")
def cases(shared, _collection_cache):
    return collection.load(shared / "cases", _collection_cache)


@pytest.fixture(scope="session")
def corpus(shared, freecadcmd, _collection_cache):
    return collection.load(shared / "corpus", _collection_cache)
