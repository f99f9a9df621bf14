"""Say which library is missing and how to get it, without importing any."""

import sys
from importlib.util import find_spec

_NEEDED = ("numpy", "scipy")


def missing_libraries() -> list[str]:
    return [name for name in _NEEDED if find_spec(name) is None]


def pip_advice(missing: list[str]) -> str:
    """For the command line. In FreeCAD, sys.executable is FreeCAD itself, which has no pip."""
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    command = f"{python} -m pip install {' '.join(missing)}"
    return f"Python cannot find {' or '.join(missing)}. Run: {command}"
