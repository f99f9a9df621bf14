"""The workbench in real FreeCAD. Each ``check_*`` in checks/ runs there, and is a test here."""

import ast
import re
import shutil
from pathlib import Path

import pytest

from tests.harness.freecad import PROJECT

FOLDER = Path(__file__).with_name("checks")
CHECKS = [
    (path.stem, node.name)
    for path in sorted(FOLDER.glob("*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("check_")
]
#: Sketcher prints this itself when it refuses a value.
REFUSAL = re.compile(r'Traceback.*\n +File "<string>", line 1, in <module>\n.*ValueError')


@pytest.fixture(scope="module")
def outcome(request, freecad, tmp_path_factory):
    """The failure or None of each check that was asked for, and FreeCAD's output."""
    folder = tmp_path_factory.mktemp("workbench")
    # FreeCAD 1.0's root lacks this library, but sees the temporary folder.
    library = shutil.copy(next(Path("/usr/lib").glob("*/libXtst.so.6")), folder)
    tests = [each for each in request.session.items if each.path == Path(__file__)]
    asked = {(each.callspec.params["module"], each.callspec.params["check"]) for each in tests}
    # Those of the start need a FreeCAD that nothing has used.
    checks = sorted(filter(asked.__contains__, CHECKS), key=lambda each: each[0] != "starting")
    failures = freecad.run(
        FOLDER / "runner.py",
        gui=True,
        timeout=900,
        env={"XTEST_LIBRARY": library},
        checks=checks,
        folder=folder,
        shared=PROJECT.parent / "shared",
    )
    return dict(zip(checks, failures, strict=True)), freecad.output


@pytest.mark.parametrize(("module", "check"), CHECKS)
def test_in_freecad(request, outcome, module, check):
    if check.endswith("in_a_real_file"):
        request.getfixturevalue("shared")
    failures, output = outcome
    assert failures[module, check] is None, failures[module, check]
    # FreeCAD only prints what goes wrong in an observer or a command.
    assert "Traceback" not in REFUSAL.sub("", output), output
