"""The objects of open documents, for the walk. Nothing is touched or recomputed."""

from typing import Any

from ...core.assembly.model import IDENTITY, Assembly, BoundingBox, ElementKind, Transform
from ..errors import ReadError, Unreadable, printable, quoted
from ..live_entries import dump
from . import is_assembly
from .item import Item, sound, transform
from .stored import LinkedFiles
from .walk import read_assembly

_KINDS: dict[str, ElementKind] = {
    "Part::GeomLine": "line",
    "Part::GeomCircle": "circle",
    "Part::GeomPlane": "plane",
    "Part::GeomCylinder": "cylinder",
    "Part::GeomCone": "cone",
    "Part::GeomSphere": "sphere",
    "Part::GeomToroid": "torus",
}


def live_assemblies(source: Any, boxes: bool) -> list[Assembly]:
    try:
        is_document = source.isDerivedFrom("App::Document")
    except AttributeError:
        raise TypeError(
            "read_assemblies() takes a path, a FreeCAD document or an assembly, "
            f"not {type(source).__name__}"
        ) from None
    except ReferenceError:
        raise ReadError("the assembly or its document has been deleted or closed") from None
    if not is_document and not is_assembly(source):
        raise ReadError(f"{quoted(getattr(source, 'Label', source.TypeId))} is not an assembly")
    items = _OpenDocuments()
    assemblies = filter(is_assembly, source.Objects) if is_document else [source]
    return [read_assembly(items.of(assembly), boxes, is_open=True) for assembly in assemblies]


class _OpenDocuments:
    def __init__(self) -> None:
        self._items: dict[str, Item] = {}
        #: For links to documents that are not open.
        self.files = LinkedFiles()

    def of(self, live: Any) -> Item:
        key = live.FullName
        if key not in self._items:
            self._items[key] = _LiveItem(live, self)
        return self._items[key]


class _LiveItem(Item):
    def __init__(self, live: Any, documents: _OpenDocuments) -> None:
        self.name = live.Name
        self.label = live.Label
        self.type = live.TypeId
        self._live = live
        self._documents = documents
        self._keys = set(live.PropertiesList)
        # A link also lists the properties of what it links to.
        if "LinkedObject" in self._keys:
            self._keys = {key for key in self._keys if _owns(live, key)}

    def has(self, key: str) -> bool:
        return key in self._keys

    def _value(self, key: str, default: Any) -> Any:
        return self._live.getPropertyByName(key) if key in self._keys else default

    def flag(self, key: str, default: bool = False) -> bool:
        return bool(self._value(key, default))

    def number(self, key: str, default: float = 0.0) -> float:
        try:
            return sound(key, float(self._value(key, default)))
        except (TypeError, ValueError):
            raise Unreadable(f"its {key} has no value") from None

    def choice(self, key: str) -> str:
        return str(self._value(key, ""))

    def placement(self, key: str = "Placement") -> Transform:
        value = self._value(key, None)
        return IDENTITY if value is None else transform(key, value.Base, value.Rotation.Q)

    def listed(self, key: str) -> list[Item]:
        value = self._value(key, [])
        entries = value if isinstance(value, list) else [value]
        objects = [entry[0] if isinstance(entry, tuple) else entry for entry in entries]
        document = self._live.Document
        own = [each for each in objects if getattr(each, "Document", None) is document]
        return [self._documents.of(each) for each in own]

    def reference(self, key: str) -> tuple[Item | None, str]:
        if key not in self._keys:
            raise Unreadable(f"its {key} has no value")
        value = self._value(key, None)
        target, paths = value if isinstance(value, tuple) else (value, "")
        if target is not None:
            path = paths if isinstance(paths, str) else next(iter(paths), "")
            return self._documents.of(target), path
        link = dump(self._live, key)
        if not link.get("file"):
            return None, ""
        return self._documents.files.follow(self._live.Document.FileName, link)

    def sibling(self, name: str) -> Item | None:
        found = self._live.Document.getObject(name)
        return None if found is None else self._documents.of(found)

    def expression_paths(self) -> list[str]:
        return [path for path, _ in self._live.ExpressionEngine]

    def has_map_mode(self) -> bool:
        return self._value("MapMode", "Deactivated") != "Deactivated"

    def element(self, name: str) -> tuple[ElementKind, float] | None:
        shape = self._live.Shape
        if shape.isNull():
            raise Unreadable(f"{printable(self.label)} has no shape")
        is_face = name.startswith("Face")
        if not 0 < int(name[4:]) <= shape.countElement(name[:4]):
            return None
        element = shape.getElement(name)
        other: ElementKind = "surface" if is_face else "curve"
        try:
            geometry = element.Surface if is_face else element.Curve
        except TypeError:  # An edge that has shrunk to a point has no curve.
            return other, 0.0
        kind = _KINDS.get(geometry.TypeId, other)
        return kind, geometry.Radius if kind in ("circle", "cylinder", "sphere") else 0.0

    def shape_box(self) -> BoundingBox | None:
        import Part

        box = Part.getShape(self._live, transform=False).BoundBox
        if not box.isValid():
            return None
        return (box.XMin, box.YMin, box.ZMin), (box.XMax, box.YMax, box.ZMax)


def _owns(live: Any, key: str) -> bool:
    owner, _ = live.getPropertyByName(key, 2)
    return owner is live
