"""An object of a document, stored or live, and what the Assembly workbench takes it for."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from ...core.assembly.model import BoundingBox, ElementKind, Transform
from .. import limits
from ..errors import Unreadable
from . import ASSEMBLY

_SUB_ASSEMBLY = "Assembly::AssemblyLink"
_FOLDERS = ("App::DocumentObjectGroup", "App::DocumentObjectGroupPython")
_DATUMS = (
    *("App::Origin", "App::LocalCoordinateSystem", "Part::LocalCoordinateSystem"),
    *("App::Plane", "App::Line", "App::Point"),
    *("Part::DatumPlane", "Part::DatumLine", "Part::DatumPoint"),
)
_BODY_DATUMS = (
    *("PartDesign::Plane", "PartDesign::Line", "PartDesign::Point"),
    "PartDesign::CoordinateSystem",
)
#: Far beyond any model, and small enough that its square is a number.
_LARGEST = 1e15


class MissingFile(Unreadable):
    """A link leads to a file that is missing, or cannot or may not be read."""


class MissingObject(Unreadable):
    """A link leads to an object that its document no longer has."""


class Item(ABC):
    """Properties are named as in FreeCAD. A damaged one raises Unreadable.

    A document gives one Item for each of its objects, so they compare by identity.
    """

    name: str
    label: str
    type: str

    @abstractmethod
    def has(self, key: str) -> bool: ...

    @abstractmethod
    def flag(self, key: str, default: bool = False) -> bool: ...

    @abstractmethod
    def number(self, key: str, default: float = 0.0) -> float: ...

    @abstractmethod
    def choice(self, key: str) -> str:
        """The chosen entry of an enumeration that a script made."""

    @abstractmethod
    def placement(self, key: str = "Placement") -> Transform:
        """The identity where there is no such property."""

    @abstractmethod
    def listed(self, key: str) -> list["Item"]:
        """The objects of its own document that a property links to."""

    @abstractmethod
    def reference(self, key: str) -> tuple["Item | None", str]:
        """The object of a link that may lead to another file, and its first path.

        Raises MissingFile or MissingObject. An empty link gives None.
        """

    @abstractmethod
    def sibling(self, name: str) -> "Item | None":
        """An object of the same document."""

    @abstractmethod
    def expression_paths(self) -> list[str]: ...

    @abstractmethod
    def has_map_mode(self) -> bool:
        """Whether it is attached, so that FreeCAD works out its placement."""

    @abstractmethod
    def element(self, name: str) -> tuple[ElementKind, float] | None:
        """The kind and radius of an edge or face of its shape, or None if there is none."""

    @abstractmethod
    def shape_box(self) -> BoundingBox | None:
        """Roughly what its shape fills, without its own placement."""

    @property
    def is_body(self) -> bool:
        return self.type == "PartDesign::Body"

    @property
    def is_folder(self) -> bool:
        return self.type in _FOLDERS

    @property
    def is_array(self) -> bool:
        return self.type == "App::Link" and self.number("ElementCount") > 0

    @property
    def is_flexible(self) -> bool:
        return self.type == _SUB_ASSEMBLY and not self.flag("Rigid", True)

    @property
    def is_spread(self) -> bool:
        """Whether the solver moves each thing in it, and not the whole."""
        return self.is_folder or self.is_array or self.is_flexible

    @property
    def is_container(self) -> bool:
        return self.type in ("App::Part", ASSEMBLY, _SUB_ASSEMBLY)

    @property
    def is_link(self) -> bool:
        # A sub-assembly has a LinkedObject too, but holds links of its own to the parts.
        return self.has("LinkedObject") and self.type != _SUB_ASSEMBLY and not self.has("Shape")

    @property
    def is_datum(self) -> bool:
        """An origin, or one of the datums that an assembly can hold as ground."""
        return self.type in _DATUMS

    @property
    def is_auxiliary(self) -> bool:
        """A sketch or any datum."""
        return self.is_datum or self.type in _BODY_DATUMS or self.type.startswith("Sketcher::")

    def contents(self) -> list["Item"]:
        return self.listed("Group") or self.listed("ElementList")

    def linked(self) -> "Item":
        """What a link points at directly."""
        target, path = self.reference("LinkedObject")
        if target is None and self.type == "App::LinkElement":
            # An element forgets its file when that is closed, and its array does not.
            array = self.sibling(self.name.rpartition("_i")[0])
            target, path = array.reference("LinkedObject") if array else (None, "")
        for name in split_path(path)[0]:
            target = target and target.sibling(name)
        if target is None:
            raise MissingObject("a linked object has been deleted")
        return target

    def original(self) -> "Item":
        """The object at the end of its links: itself, if it is no link."""
        item = self
        for _ in range(limits.LINK_DEPTH):
            if not item.is_link:
                return item
            item = item.linked()
        raise Unreadable("some links form a cycle")


def split_path(path: str) -> tuple[list[str], str]:
    """The objects and the element of a path such as "Body.Pad.Face6"."""
    *names, element = path.split(".")
    # A lasting name of the element starts with a semicolon, and may hold dots itself.
    objects = next((at for at, name in enumerate(names) if name.startswith(";")), len(names))
    return names[:objects], element


def sound(key: str, value: float) -> float:
    if not abs(value) < _LARGEST:
        raise Unreadable(f"its {key} holds {value}, which is out of range")
    return value


def transform(key: str, position: Sequence[float], rotation: Sequence[float]) -> Transform:
    u, v, t = (sound(key, value) for value in position)
    length = math.hypot(*(sound(key, value) for value in rotation))
    if length < 1 / _LARGEST:
        raise Unreadable(f"its {key} has no rotation")
    x, y, z, w = (value / length for value in rotation)
    return Transform((u, v, t), (x, y, z, w))
