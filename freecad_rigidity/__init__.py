"""Diagnose FreeCAD sketches and assemblies: what is wrong, why, and how to mend it.

FreeCAD imports this package at every start, so nothing heavy loads until it is used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from .core.assembly import diagnose_assembly
    from .core.diagnosis import Options, RepairError, diagnose, examine
    from .editing import apply_repair as apply_repair
    from .networkx_graphs import cad_graph, point_line_graph
    from .reading import ReadError, read, read_assemblies

__version__ = "0.2.0"
# apply_repair is public too. It needs FreeCAD, and `import *` must work without.
__all__ = [
    "Options",
    "ReadError",
    "RepairError",
    "cad_graph",
    "diagnose",
    "diagnose_assembly",
    "examine",
    "point_line_graph",
    "read",
    "read_assemblies",
]

_HOMES = {
    "Options": ".core.diagnosis",
    "ReadError": ".reading",
    "RepairError": ".core.diagnosis",
    "apply_repair": ".editing",
    "cad_graph": ".networkx_graphs",
    "diagnose": ".core.diagnosis",
    "diagnose_assembly": ".core.assembly",
    "examine": ".core.diagnosis",
    "point_line_graph": ".networkx_graphs",
    "read": ".reading",
    "read_assemblies": ".reading",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    found = getattr(_import_module(_HOMES[name], __name__), name)
    if name in ("diagnose", "examine"):
        from .collector import full_collections_postponed

        found = full_collections_postponed(found)
        # pickle sends a function to another process by its module and name.
        found.__module__ = __name__
        return globals().setdefault(name, found)
    return found
