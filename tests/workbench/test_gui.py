"""The workbench in real FreeCAD. Each ``check_*`` in checks/ runs there, and is a test here."""

import ast
import functools
import shutil
from pathlib import Path

import pytest

FOLDER = Path(__file__).with_name("checks")
CHECKS = [
    (path.stem, node.name)
    for path in sorted(FOLDER.glob("*.py"))
    for node in ast.parse(path.read_text(encoding="utf-8")).body
    if isinstance(node, ast.FunctionDef) and node.name.startswith("check_")
]


@pytest.fixture(scope="module")
def outcome(freecad, tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbench")
    # FreeCAD 1.0's root lacks this library, but sees the temporary folder.
    library = shutil.copy(next(Path("/usr/lib").glob("*/libXtst.so.6")), folder)

    @functools.cache
    def run(module):
        try:
            failures = freecad.run(
                FOLDER / "runner.py",
                gui=True,
                timeout=400,
                env={"XTEST_LIBRARY": library},
                module=module,
                folder=folder,
            )
        except AssertionError as crash:
            return {}, str(crash)
        return failures, freecad.output

    return run


@pytest.mark.parametrize(("module", "check"), CHECKS)
def test_in_freecad(outcome, module, check):
    failures, output = outcome(module)
    assert check in failures, output
    assert failures[check] is None, failures[check]
    # FreeCAD only prints what goes wrong in an observer or a command.
    assert "Traceback" not in output, output
