"""The objects in a file's Document.xml."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ..core.sketch.versions import Version, parse_version
from . import limits
from .archive import read_member
from .assemblies import ASSEMBLY, ASSEMBLY_PROPERTIES
from .errors import Unreadable
from .parsing import parse
from .uses import USE_PROPERTIES
from .variables import NUMBER_TYPES

_DOCUMENT = "Document.xml"
_PROPERTIES = USE_PROPERTIES | frozenset(
    {
        "Constraints",
        "ExpressionEngine",
        "ExternalGeo",
        "ExternalGeometry",
        "Geometry",
        "Label",
        "LinkedObject",
        "Placement",
        "Shape",
        "cells",
    }
)


@dataclass(frozen=True)
class StoredObject:
    name: str
    type: str
    properties: dict[str, Element]
    #: The objects that it depends on. Files before FreeCAD 0.19 do not say.
    built_on: tuple[str, ...] | None = None
    #: None unless its last recompute failed. Then FreeCAD's message, if the file has it.
    error: str | None = None

    def find(self, property_name: str, tag: str) -> Element | None:
        """The element that holds a property's value."""
        holder = self.properties.get(property_name)
        return None if holder is None else holder.find(tag)

    @property
    def label(self) -> str:
        label = self.find("Label", "String")
        return self.name if label is None else label.get("value", self.name)

    @property
    def bindings(self) -> list[tuple[str, str]]:
        """The path of each property that an expression sets, and that expression."""
        engine = self.properties.get("ExpressionEngine")
        entries = [] if engine is None else engine.iter("Expression")
        return [(entry.get("path", ""), entry.get("expression", "")) for entry in entries]

    @property
    def is_sketch(self) -> bool:
        # Add-ons derive types of their own from the sketch.
        return (
            self.type.startswith("Sketcher::SketchObject")
            or self.find("Constraints", "ConstraintList") is not None
        )


def read_document(archive: zipfile.ZipFile) -> tuple[dict[str, StoredObject], Version]:
    """A document's objects by name, in its own order, and the FreeCAD that saved it."""
    xml = _xml(archive)
    # Most documents have no assembly, and are parsed sooner without its properties.
    is_wide = b"\0" in xml[:4]
    more = ASSEMBLY_PROPERTIES if is_wide or ASSEMBLY.encode() in xml else ()
    root = parse(xml, _PROPERTIES.union(more), NUMBER_TYPES)
    return _objects(root), parse_version(root.get("ProgramVersion", ""))


def read_linked_document(
    archive: zipfile.ZipFile, spend: Callable[[int], None]
) -> dict[str, StoredObject]:
    """Only what an assembly needs of a document. ``spend`` is told its size, and may refuse it."""
    xml = _xml(archive)
    spend(len(xml))
    return _objects(parse(xml, ASSEMBLY_PROPERTIES))


def _xml(archive: zipfile.ZipFile) -> bytes:
    if _DOCUMENT not in archive.namelist():
        raise Unreadable(f"it is not a FreeCAD document (no {_DOCUMENT} in the archive)")
    return read_member(archive, _DOCUMENT, limits.XML_BYTES)


def _objects(root: Element) -> dict[str, StoredObject]:
    if root.tag != "Document" or root.find("ObjectData") is None:
        raise Unreadable(f"it is not a FreeCAD document (no list of objects in {_DOCUMENT})")
    types = {
        entry.get("name", ""): entry.get("type", "") for entry in root.iterfind("Objects/Object")
    }
    stored: dict[str, dict[str, Element]] = {name: {} for name in types}
    for entry in root.iterfind("ObjectData/Object"):
        properties = entry.iterfind("Properties/Property")
        stored[entry.get("name", "")] = {holder.attrib["name"]: holder for holder in properties}
    built_on = {
        entry.get("Name", ""): tuple(each.get("Name", "") for each in entry)
        for entry in root.iterfind("Objects/ObjectDeps")
    }
    errors = {
        entry.get("name", ""): entry.get("Error", "")
        for entry in root.iterfind("Objects/Object[@Invalid='1']")
    }
    return {
        name: StoredObject(
            name, types.get(name, ""), stored[name], built_on.get(name), errors.get(name)
        )
        for name in stored
    }
