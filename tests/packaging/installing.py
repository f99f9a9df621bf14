"""Virtual environments that need no network: they borrow the libraries of the running Python."""

import os
import subprocess
import sys
import venv
from pathlib import Path

import numpy

from tests.harness.freecad import PROJECT

EXAMPLE = PROJECT / "examples/toggle_clamp.FCStd"
STATUSES = {
    "BasePlate": "redundant",
    "Linkage": "fully-constrained",
    "ClampArm": "singular",
    "Link": "fully-constrained",
}


def attempt(*command, cwd=None, **variables):
    ours = ("PYTHON", "XDG_", "FREECAD_USER")
    env = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    env |= {name: str(value) for name, value in variables.items()}
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=300)


def run(*command, **options):
    done = attempt(*command, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def pip(verb, *arguments, python=sys.executable):
    offline = "--no-index", "--no-deps", "--no-build-isolation"
    run(sys.executable, "-m", "pip", "--python", python, verb, *offline, *arguments)


class Environment:
    def __init__(self, folder, *, libraries=True):
        venv.create(folder, symlinks=True)
        self.folder = folder
        self.python = folder / "bin/python"
        self.site = next(folder.glob("lib/python*/site-packages"))
        if libraries:
            (self.site / "borrowed.pth").write_text(str(Path(numpy.__file__).parents[1]))

    def install(self, *arguments):
        pip("install", "--no-compile", *arguments, python=self.python)

    def command(self, *arguments, **variables):
        program = self.folder / "bin/freecad-rigidity"
        return attempt(program, *arguments, cwd=self.folder, **variables)
