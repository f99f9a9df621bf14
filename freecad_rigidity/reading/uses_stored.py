"""The features of a file that consume its sketches."""

from collections import defaultdict
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from ..core.sketch.model import Sketch
from ..core.sketch.transform import Transform, Triple
from .document import StoredObject
from .errors import Unreadable
from .parsing import number
from .uses import CONSUMERS, Link, linked_names, with_uses


class _StoredFeature:
    def __init__(self, stored: StoredObject) -> None:
        self._stored = stored
        self.name = stored.name
        self.label = stored.label
        self.type = stored.type
        self.error = stored.error

    def links(self, property_name: str) -> list[Link]:
        holder = self._stored.properties.get(property_name)
        if holder is None:
            return []
        found = [
            (link.get("obj", link.get("value", "")), link.get("sub", ""))
            for link in holder.iter("Link")
        ]
        for link in holder.iter("LinkSub"):
            elements = [sub.get("value", "") for sub in link.iter("Sub")]
            found += [(link.get("value", ""), element) for element in elements or [""]]
        return [(name, element) for name, element in found if name]

    def flag(self, property_name: str) -> bool:
        stored = self._stored.find(property_name, "Bool")
        return stored is not None and stored.get("value") == "true"

    def vector(self, property_name: str) -> Triple | None:
        stored = self._stored.find(property_name, "PropertyVector")
        values = _numbers(stored, "valueX", "valueY", "valueZ")
        return (values[0], values[1], values[2]) if values else None


def with_stored_uses(
    sketches: Mapping[str, Sketch], objects: Mapping[str, StoredObject]
) -> dict[str, Sketch]:
    users = defaultdict(list)
    for stored in objects.values():
        if stored.type in CONSUMERS:
            feature = _StoredFeature(stored)
            for name in linked_names(feature):
                users[name].append(feature)
    return {
        name: with_uses(sketch, _plane(objects[name]), users[name])
        for name, sketch in sketches.items()
    }


def _plane(sketch: StoredObject) -> Transform | None:
    placement = sketch.find("Placement", "PropertyPlacement")
    if not (values := _numbers(placement, "Px", "Py", "Pz", "Q0", "Q1", "Q2", "Q3")):
        return None
    x, y, z, i, j, k, real = values
    return Transform((x, y, z), (i, j, k, real))


def _numbers(element: Element | None, *names: str) -> list[float]:
    """Empty where any is missing or damaged: the axis is then unknown."""
    try:
        return [] if element is None else [number(element, name) for name in names]
    except Unreadable:
        return []
