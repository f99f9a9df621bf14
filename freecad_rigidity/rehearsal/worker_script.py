"""The script that process.py has freecadcmd run: load the caller's own package, and serve.

It runs in whichever Python the installed FreeCAD has, and must be able to say that this is too old.
"""

from __future__ import annotations

import base64
import importlib
import importlib.util
import json
import os
import pickle
import sys
from pathlib import Path

_NAME = "freecad_rigidity"


def _load_package(folder: Path) -> None:
    """Import the package from this folder. FreeCAD may have loaded another release as an add-on."""
    for name in [name for name in sys.modules if name.partition(".")[0] == _NAME]:
        del sys.modules[name]
    spec = importlib.util.spec_from_file_location(_NAME, folder / "__init__.py")
    assert spec and spec.loader
    sys.modules[_NAME] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[_NAME])


def _main(folder: Path) -> None:
    # The pipes become ours alone: FreeCAD would print into a message, and on Windows, loading a
    # library hangs while a thread waits for the standard input.
    requests, answers = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    for number in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), number)
    try:
        setup = json.loads((folder / "setup.json").read_text(encoding="ascii"))
        sys.path += [each for each in setup["path"] if each not in sys.path]
        _load_package(Path(setup["package"]))
        importlib.import_module(f"{_NAME}.rehearsal.judging")
        worker = importlib.import_module(f"{_NAME}.rehearsal.worker")
    except Exception as error:
        reason = f"{error} in its Python {sys.version.split()[0]}"
        answers.write(b"@rigidity " + base64.b64encode(pickle.dumps(("unfit", reason), 4)) + b"\n")
        answers.flush()
    else:
        worker.serve(folder, setup["preferences"], requests, answers)


# freecadcmd imports a script as a module, so __name__ cannot tell a run from an import.
if "RIGIDITY_REHEARSAL" in os.environ:
    try:
        _main(Path(os.environ.pop("RIGIDITY_REHEARSAL")))
    finally:
        os._exit(1)
