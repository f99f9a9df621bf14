"""The edits that can be applied or rehearsed, as plain data. Objects go by their internal names."""

from dataclasses import dataclass

from ..core.assembly.report import AssemblyRepair
from ..core.diagnosis import Constraint, Repair, Sketch


@dataclass(frozen=True)
class ApplyRepair:
    """Apply a repair to the sketch or assembly that it was made for, as that stands."""

    object: str
    repair: Repair | AssemblyRepair


@dataclass(frozen=True)
class MoveSketch:
    """Give a sketch the geometry of ``after``, and the constraints that it adds to ``before``."""

    object: str
    before: Sketch
    after: Sketch


@dataclass(frozen=True)
class AddReference:
    """Add a dimension that only measures to a sketch."""

    object: str
    dimension: Constraint


@dataclass(frozen=True)
class SetValue:
    """Set a cell, a property or a dimension. The value replaces any formula there."""

    object: str
    #: Such as ``B2``, ``Length`` or ``Constraints[3]``, which counts from 0.
    key: str
    #: In millimetres or degrees, unless it is a cell's or a formula's and ``unit`` is another.
    value: float
    #: What is written after the value in a cell or a formula.
    unit: str = ""


@dataclass(frozen=True)
class Solve:
    """Solve a sketch or an assembly, and edit nothing."""

    object: str


Edit = ApplyRepair | MoveSketch | AddReference | SetValue | Solve
