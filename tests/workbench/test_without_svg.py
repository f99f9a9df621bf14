"""Debian's FreeCAD 1.1 only recommends Qt's SVG plugin."""

from pathlib import Path

import pytest

SCRIPT = Path(__file__).with_name("checks") / "without_svg.py"
# scripts/with-freecad1 has given it mounts of its own, which end with it.
LAUNCHER = """#!/bin/sh -e
for plugin in /usr/lib/*/qt6/plugins/*/libqsvg*.so; do mount --bind /dev/null "$plugin"; done
exec freecad "$@"
"""


@pytest.mark.parametrize("has_module", [True, False])
def test_the_workbench_works_without_the_plugin(freecad11, tmp_path, has_module):
    (launcher := tmp_path / "launcher").write_text(LAUNCHER)
    launcher.chmod(0o755)
    seen = freecad11.run(SCRIPT, gui=True, program=launcher, has_module=has_module)
    assert (seen["headline"], seen["blank icons"]) == ("2 redundancies", 0)
    assert seen["complains"] != has_module
    if has_module:
        assert seen["colours"] > 20
