"""The user's settings, kept in FreeCAD's parameters."""

from dataclasses import dataclass
from typing import Any

import FreeCAD


def parameters() -> Any:
    """The workbench's group in FreeCAD's parameters."""
    return FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/Rigidity")


@dataclass(frozen=True)
class Switch:
    """A setting that is on or off."""

    key: str
    default: bool

    def get(self) -> bool:
        return parameters().GetBool(self.key, self.default)

    def set(self, value: bool) -> None:
        parameters().SetBool(self.key, value)


@dataclass(frozen=True)
class Number:
    """A whole-number setting, which reads as a value from ``low`` to ``high``."""

    key: str
    default: int
    low: int
    high: int

    def get(self) -> int:
        return min(max(parameters().GetInt(self.key, self.default), self.low), self.high)

    def set(self, value: int) -> None:
        parameters().SetInt(self.key, value)


FOLLOW_EDITS = Switch("FollowEdits", True)
OPEN_ON_EDIT = Switch("OpenOnEdit", False)
MARK_ALL = Switch("MarkAll", True)
ZOOM_TO_CARD = Switch("ZoomToCard", True)
ANIMATE = Switch("Animate", True)
MARK_WIDTH = Number("MarkWidth", 8, 3, 20)
