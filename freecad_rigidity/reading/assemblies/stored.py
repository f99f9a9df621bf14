"""The objects of a file, and of the files that it links to, for the walk."""

import os
from xml.etree.ElementTree import Element

from ...core.assembly.model import IDENTITY, Assembly, BoundingBox, ElementKind, Transform
from .. import limits
from ..archive import open_archive, read_member
from ..document import StoredObject, read_linked_document
from ..errors import Unreadable, printable
from ..parsing import integer, number
from . import ASSEMBLY
from .brep import StoredShape
from .item import Item, MissingFile, MissingObject, sound, transform
from .walk import read_assembly


def stored_assemblies(path: str, objects: dict[str, StoredObject], boxes: bool) -> list[Assembly]:
    items = LinkedFiles().add(path, objects).items.values()
    return [read_assembly(item, boxes) for item in items if item.type == ASSEMBLY]


class LinkedFiles:
    """The files that one reading has opened. Each is parsed once, so cycles among them end."""

    def __init__(self) -> None:
        #: By real path: the file, or why it cannot be read.
        self._files: dict[str, _File | str] = {}
        self._real_paths: dict[str, str] = {}
        self._unpacked = 0

    def add(self, path: str, objects: dict[str, StoredObject]) -> "_File":
        file = _File(os.path.abspath(path), objects, self)
        self._files[os.path.realpath(path)] = file
        return file

    def follow(self, origin: str, link: Element) -> tuple[Item, str]:
        """The object and first path of an ``XLink`` that leads out of the file ``origin``."""
        written = link.get("file", "")
        shown = printable(written)
        file = self._open(origin, written.replace("\\", "/"))
        if isinstance(file, str):
            raise MissingFile(f"the file {shown} {file}")
        name = link.get("name", "")
        if name not in file.items:
            raise MissingObject(f"the file {shown} no longer has {printable(name)}")
        return file.items[name], _first_path(link)

    def spend(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > limits.LINKED_BYTES:
            most = limits.LINKED_BYTES // limits.MIB
            raise Unreadable(f"linked files and shapes unpack to over the limit of {most} MiB")

    def _open(self, origin: str, written: str) -> "_File | str":
        if not written.lower().endswith(".fcstd"):
            return "is not followed, as it is no FreeCAD document"
        # Merely looking for it would make Windows log in to that computer.
        if written.startswith("//"):
            return "is not followed, as it lies on another computer"
        path = os.path.normpath(os.path.join(os.path.dirname(origin), written))
        if path not in self._real_paths:
            self._real_paths[path] = os.path.realpath(path)
        real = self._real_paths[path]
        if real not in self._files:
            self._files[real] = self._read(path)
        return self._files[real]

    def _read(self, path: str) -> "_File | str":
        if not os.path.exists(path):
            return "is missing"
        try:
            with open_archive(path) as archive:
                return _File(path, read_linked_document(archive, self.spend), self)
        except Unreadable as cause:
            return f"cannot be read ({cause})"
        except MemoryError:
            return "cannot be read (there is not enough memory)"


class _File:
    def __init__(self, path: str, objects: dict[str, StoredObject], others: LinkedFiles) -> None:
        self.path = path
        self.others = others
        self.items = {name: _StoredItem(stored, self) for name, stored in objects.items()}
        #: By member of the archive: the shape, or why it cannot be read.
        self._shapes: dict[str, StoredShape | str] = {}

    def shape(self, member: str) -> StoredShape:
        if member not in self._shapes:
            try:
                self._shapes[member] = self._read_shape(member)
            except Unreadable as cause:
                self._shapes[member] = str(cause)
        shape = self._shapes[member]
        if isinstance(shape, str):
            raise Unreadable(shape)
        return shape

    def _read_shape(self, member: str) -> StoredShape:
        if member.endswith(".bin"):
            file = printable(os.path.basename(self.path))
            raise Unreadable(f"{file} stores its shapes as binary BREP, which only FreeCAD reads")
        with open_archive(self.path) as archive:
            content = read_member(archive, member, limits.XML_BYTES)
        self.others.spend(len(content))
        return StoredShape(printable(member), content)


class _StoredItem(Item):
    def __init__(self, stored: StoredObject, file: _File) -> None:
        self.name = stored.name
        self.label = stored.label
        self.type = stored.type
        self._stored = stored
        self._file = file

    def _value(self, key: str, *tags: str) -> Element:
        for tag in tags:
            if (value := self._stored.find(key, tag)) is not None:
                return value
        raise Unreadable(f"its {key} has no value")

    def has(self, key: str) -> bool:
        return key in self._stored.properties

    def flag(self, key: str, default: bool = False) -> bool:
        return self._value(key, "Bool").get("value") == "true" if self.has(key) else default

    def number(self, key: str, default: float = 0.0) -> float:
        if not self.has(key):
            return default
        return sound(key, _numbers(key, self._value(key, "Float", "Integer"), "value")[0])

    def choice(self, key: str) -> str:
        index = integer(self._value(key, "Integer"), "value")
        entries = self._value(key, "CustomEnumList")
        if not 0 <= index < len(entries):
            raise Unreadable(f"its {key} is number {index} of a list of {len(entries)}")
        return entries[index].get("value", "")

    def placement(self, key: str = "Placement") -> Transform:
        if not self.has(key):
            return IDENTITY
        value = self._value(key, "PropertyPlacement")
        position = _numbers(key, value, "Px", "Py", "Pz")
        return transform(key, position, _numbers(key, value, "Q0", "Q1", "Q2", "Q3"))

    def listed(self, key: str) -> list[Item]:
        holder = self._stored.properties.get(key)
        names = []
        for link in () if holder is None else holder.iter():
            if link.tag in ("Link", "LinkSub"):
                names.append(link.get("value") or link.get("obj", ""))
            elif link.tag == "XLink" and not link.get("file"):
                names.append(link.get("name", ""))
        return [self._file.items[name] for name in names if name in self._file.items]

    def reference(self, key: str) -> tuple[Item | None, str]:
        link = self._value(key, "XLink")
        if link.get("file"):
            return self._file.others.follow(self._file.path, link)
        return self.sibling(link.get("name", "")), _first_path(link)

    def sibling(self, name: str) -> Item | None:
        return self._file.items.get(name)

    def expression_paths(self) -> list[str]:
        return [path for path, _ in self._stored.bindings]

    def has_map_mode(self) -> bool:
        return self.number("MapMode") != 0

    def element(self, name: str) -> tuple[ElementKind, float] | None:
        return self._shape().element(name)

    def shape_box(self) -> BoundingBox | None:
        return self._shape().box()

    def _shape(self) -> StoredShape:
        member = self._value("Shape", "Part").get("file")
        if not member:
            raise Unreadable(f"the file holds no shape of {printable(self.label)}")
        return self._file.shape(member)


def _numbers(key: str, value: Element, *names: str) -> list[float]:
    try:
        return [number(value, name) for name in names]
    except Unreadable as cause:
        raise Unreadable(f"its {key} is damaged ({cause})") from None


def _first_path(link: Element) -> str:
    return link[0].get("value", "") if len(link) else link.get("sub", "")
