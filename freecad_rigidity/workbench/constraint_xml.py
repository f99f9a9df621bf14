"""Reach what Sketcher's constraints keep from Python, through the XML that they save."""

import io
import zipfile
from typing import Any
from xml.etree import ElementTree

import Sketcher


def set_attribute(constraint: Any, name: str, text: str) -> None:
    """The constraint keeps its identity, by which expressions follow it."""
    (element,) = _unpacked(constraint.dumpContent(Compression=0))
    element.set(name, text)
    constraint.restoreContent(_packed(element))


def rebuilt_constraints(sketch_object: Any) -> list[Any]:
    """New constraints like those that the sketch would save."""
    stored = _unpacked(sketch_object.dumpPropertyContent("Constraints", Compression=0))
    constraints = []
    for element in stored.iter("Constrain"):
        constraint = Sketcher.Constraint()
        constraint.restoreContent(_packed(element))
        constraints.append(constraint)
    return constraints


def _unpacked(dump: bytes) -> ElementTree.Element:
    with zipfile.ZipFile(io.BytesIO(dump)) as archive:
        return ElementTree.fromstring(archive.read(archive.namelist()[0]))


def _packed(element: ElementTree.Element) -> bytes:
    content = ElementTree.Element("Content")
    content.append(element)
    dump = io.BytesIO()
    with zipfile.ZipFile(dump, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Persistence.xml", ElementTree.tostring(content))
    return dump.getvalue()
