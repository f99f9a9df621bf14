"""Read sketches and assemblies from FCStd files, without FreeCAD, and from open documents."""

import os
from typing import TYPE_CHECKING, Any

from ..core.sketch.model import Sketch
from .assemblies import is_assembly
from .errors import ReadError
from .files import read_contents, read_file, read_file_assemblies
from .live import read_live

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly

__all__ = ["ReadError", "is_assembly", "read", "read_assemblies", "read_contents"]


def read(source: str | os.PathLike[str] | Any, *, use_freecad: bool = True) -> list[Sketch]:
    """Return the sketches of an FCStd file, a live document or a live sketch, in document order.

    Files older than FreeCAD 1.0 store only links to their external geometry. Where a constraint
    needs it, an installed ``freecadcmd`` works it out, unless ``use_freecad`` is false.

    Raises ReadError where the source as a whole cannot be read. A damaged sketch is still returned,
    with the damage in its ``problems``. The source is never changed.
    """
    if isinstance(source, str | bytes | os.PathLike):
        return read_file(os.fsdecode(source), use_freecad)
    return read_live(source)


def read_assemblies(
    source: str | os.PathLike[str] | Any, *, _boxes: bool = False
) -> "list[Assembly]":
    """Return the assemblies of an FCStd file, a live document or a live assembly, in order.

    Links to other FreeCAD documents are followed. Raises ReadError where the source as a whole
    cannot be read. A missing linked file or a damaged joint is named in the assembly's ``notes``,
    and worse damage in its ``problems``. The source is never changed.

    ``_boxes`` also measures each part, for drawing.
    """
    if isinstance(source, str | bytes | os.PathLike):
        return read_file_assemblies(os.fsdecode(source), _boxes)
    from .assemblies.live import live_assemblies

    return live_assemblies(source, _boxes)
