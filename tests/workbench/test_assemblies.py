"""Assemblies in the panel. FreeCAD 0.20 has none, so these checks stand apart from the others."""

import re
import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("checks")
SOURCE = (FOLDER / "modern/assemblies.py").read_text(encoding="utf-8")
CHECKS = re.findall(r"^def (check_\w+)", SOURCE, re.MULTILINE)


@pytest.fixture(scope="module")
def outcome(request, modern_freecad, tmp_path_factory):
    """The failure or None of each check that was asked for, and FreeCAD's output."""
    tests = [each for each in request.session.items if each.path == Path(__file__)]
    asked = sorted({each.callspec.params["check"] for each in tests})
    checks = [("modern.assemblies", name) for name in asked]
    # The roots of FreeCAD 1.0 and 1.1 may lack this library, but see the temporary folder.
    library = next(Path("/usr/lib").glob("*/libXtst.so.6"))
    env = {"XTEST_LIBRARY": shutil.copy(library, tmp_path_factory.mktemp("library"))}
    failures = modern_freecad.run(
        FOLDER / "runner.py", gui=True, timeout=600, env=env, checks=checks
    )
    return dict(zip(asked, failures, strict=True)), modern_freecad.output


@pytest.mark.parametrize("check", CHECKS)
def test_in_freecad(outcome, check):
    failures, output = outcome
    assert failures[check] is None, failures[check]
    # FreeCAD only prints what goes wrong in an observer or a command.
    assert "Traceback" not in output, output
