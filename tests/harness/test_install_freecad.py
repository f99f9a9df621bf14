"""scripts/install-freecad on a bad day, with stand-ins for all that would use the network."""

import os
import subprocess
import sys

import pytest

from tests.harness.freecad import FREECAD1_ROOT, PROJECT

HALF_BUILT = 'mkdir -p "$3/debootstrap"; echo "E: no such suite today"'


@pytest.fixture
def install(freecad1, tmp_path):
    def run(debootstrap, **variables):
        (tools := tmp_path / "tools").mkdir()
        for name, commands in [("debootstrap", debootstrap), ("apt-get", "true")]:
            (tools / name).write_text(f"#!/bin/sh\n{commands}\n")
            (tools / name).chmod(0o755)
        env = os.environ | {
            "PATH": f"{tools}:{os.environ['PATH']}",
            "FREECAD1_ROOT": str(FREECAD1_ROOT),
            "FREECAD11_ROOT": str(tmp_path / "root"),
        }
        script = PROJECT / "scripts/install-freecad"
        return subprocess.run([script], env=env | variables, capture_output=True, text=True)

    return run


@pytest.mark.parametrize("ending", ["exit 1", "sleep 600"])
def test_a_failure_of_1_1_is_loud_and_leaves_no_root(install, tmp_path, ending):
    (tmp_path / "root/debootstrap").mkdir(parents=True)
    done = install(f"{HALF_BUILT}; {ending}", FREECAD11_SECONDS="3")
    assert done.returncode == 0
    assert "1.1 COULD NOT BE INSTALLED" in done.stderr and "no such suite today" in done.stderr
    assert [path.name for path in tmp_path.iterdir() if path.is_dir()] == ["tools"]


def test_a_failure_of_1_0_fails(install, tmp_path):
    assert install("exit 1", FREECAD1_ROOT=str(tmp_path / "other")).returncode == 1


def test_a_folder_that_is_no_root_is_kept(install, tmp_path):
    (tmp_path / "root").mkdir()
    (note := tmp_path / "root/note").write_text("mine")
    assert "move it away" in install("exit 1").stderr
    assert note.read_text() == "mine"


@pytest.mark.parametrize(("fixture", "outcome"), [("freecad11", "skipped"), ("freecad1", "error")])
@pytest.mark.slow
def test_only_1_1_may_be_missing_under_ci(tmp_path, fixture, outcome):
    (test := tmp_path / "test_probe.py").write_text(f"def test({fixture}): pass")
    missing = dict.fromkeys(("FREECAD1_ROOT", "FREECAD11_ROOT"), str(tmp_path))
    command = [sys.executable, "-m", "pytest", "-q", "-p", "tests.conftest", test]
    env = os.environ | missing | {"CI": "true"}
    done = subprocess.run(command, cwd=PROJECT, env=env, capture_output=True, text=True)
    assert done.stdout.splitlines()[-1].startswith(f"1 {outcome} ")
