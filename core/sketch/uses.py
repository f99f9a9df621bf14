"""What the features of a document make of a sketch."""

from dataclasses import dataclass
from typing import Literal

from .geometry import Vec

#: ``extrude``, ``revolve`` and ``sweep`` are Part's. ``loft`` is Part's or PartDesign's.
FeatureKind = Literal[
    "pad", "pocket", "revolution", "groove", "hole", "loft", "pipe", "helix",
    "extrude", "revolve", "sweep",
]  # fmt: skip
#: Each section of a loft, pipe or sweep is a ``profile``.
Role = Literal["profile", "path"]


@dataclass(frozen=True)
class Use:
    """One feature that consumes a sketch."""

    #: The feature's internal name.
    name: str
    label: str
    kind: FeatureKind
    role: Role = "profile"
    #: It makes a solid of the whole sketch, whose edges must therefore form closed loops. False
    #: for a path, for a shell, and for a feature that is suppressed or has ``picks``.
    needs_closed: bool = True
    #: The edges, vertices or regions that it takes, if not all. They are named as in the sketch's
    #: shape, such as ``Edge3`` or ``InternalFace1``, which numbers edges otherwise than Sketcher.
    picks: tuple[str, ...] = ()
    #: Two points of the axis around which it revolves the sketch, in the sketch's coordinates.
    #: None if it revolves nothing, or if the axis is unknown or does not lie in the sketch's plane.
    axis: tuple[Vec, Vec] | None = None
    #: Its last recompute failed, which may have other causes than this sketch.
    failed: bool = False
    #: FreeCAD's message if it failed, such as "Wire is not closed." A file may lack it.
    error: str = ""
    suppressed: bool = False
