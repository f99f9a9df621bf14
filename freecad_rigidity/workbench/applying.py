"""Where programs written for release 0.1.0 import these names from."""

from ..core.diagnosis import RepairError
from ..editing import apply_repair

__all__ = ["RepairError", "apply_repair"]
