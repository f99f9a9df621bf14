"""Say which library is missing and how to get it, without importing any."""

import sys
from importlib.util import find_spec

_NEEDED = ("numpy", "scipy")


def missing_libraries() -> str | None:
    """A message for the user if a library that diagnosis needs is missing, else None."""
    missing = [name for name in _NEEDED if find_spec(name) is None]
    if not missing:
        return None
    names = " ".join(missing)
    if "FreeCAD" in sys.modules:
        # Here sys.executable is FreeCAD itself, which cannot run pip.
        packages = " ".join(f"python3-{name}" for name in missing)
        cure = (
            f"If FreeCAD came from Debian or Ubuntu, run: sudo apt install {packages}\n"
            f"Otherwise run, with FreeCAD's own Python: python -m pip install {names}"
        )
    else:
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        cure = f"Run: {python} -m pip install {names}"
    return f"Python cannot find {' or '.join(missing)}. {cure}"
