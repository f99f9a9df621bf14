"""The features of an open document that consume a sketch."""

from collections.abc import Iterator
from typing import Any

from ..core.sketch.model import Sketch
from ..core.sketch.transform import Transform, Triple
from .uses import CONSUMERS, Link, with_uses

#: FreeCAD's status of a failed object whose message it has lost.
_NO_MESSAGE = "Error"


class _LiveFeature:
    def __init__(self, live: Any) -> None:
        self._live = live
        self.name: str = live.Name
        self.label: str = live.Label
        self.type: str = live.TypeId
        self.error: str | None = None
        if not live.isValid():
            message = live.getStatusString()
            self.error = "" if message == _NO_MESSAGE else message

    def links(self, property_name: str) -> list[Link]:
        return list(_links(getattr(self._live, property_name, None)))

    def flag(self, property_name: str) -> bool:
        return bool(getattr(self._live, property_name, False))

    def vector(self, property_name: str) -> Triple | None:
        vector = getattr(self._live, property_name, None)
        return None if vector is None else (vector.x, vector.y, vector.z)


def with_live_uses(sketch: Sketch, live: Any) -> Sketch:
    users = {each.Name: each for each in live.InList if each.TypeId in CONSUMERS}
    placement = live.Placement
    plane = Transform(tuple(placement.Base), placement.Rotation.Q)
    return with_uses(sketch, plane, map(_LiveFeature, users.values()))


def _links(value: Any) -> Iterator[Link]:
    """``value`` is None, an object, an object with the names of elements, or a list of these."""
    if isinstance(value, list):
        for each in value:
            yield from _links(each)
    elif isinstance(value, tuple):
        target, elements = value
        yield from ((target.Name, element) for element in elements or [""])
    elif value is not None:
        yield value.Name, ""
