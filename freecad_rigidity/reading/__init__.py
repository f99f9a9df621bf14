"""Read sketches from FCStd files, without FreeCAD, and from documents open in FreeCAD."""

import os
from typing import Any

from ..core.sketch.model import Sketch
from .errors import ReadError
from .files import read_file
from .live import read_live

__all__ = ["ReadError", "read"]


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
