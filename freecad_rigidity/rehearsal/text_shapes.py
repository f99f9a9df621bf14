"""Make the copy of an open document behave like the original in FreeCAD 1.0.

An open document is dumped with binary shapes. Reading those, 1.0 loses the table behind the names
of their faces, so that the least edit loses references. It keeps the table for shapes in text.
"""

import re
import tempfile
import zipfile
from pathlib import Path

import FreeCAD
import Part

_XML = "Document.xml"
_BINARY_SHAPE = re.compile(rb'(<Part HasherIndex=[^>]*\bfile=")([^"]+)\.bin"')
#: The comment with which a saved file starts. A dump has none.
_SAVED = re.compile(rb"<\?xml[^>]*>\s*<!--")


def convert_dump(path: str) -> None:
    """Rewrite a dump's named shapes as text. A saved file stays as the user would open it."""
    if FreeCAD.Version()[:2] != ["1", "0"]:
        return
    with zipfile.ZipFile(path) as archive:
        xml = archive.read(_XML)
        if _SAVED.match(xml) or not _BINARY_SHAPE.search(xml):
            return
        members = {name: archive.read(name) for name in archive.namelist()}
    binary = {f"{stem.decode()}.bin" for _, stem in _BINARY_SHAPE.findall(xml)}
    members[_XML] = _BINARY_SHAPE.sub(rb'\1\2.brp"', xml)
    # FreeCAD needs the members in their order.
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        for name, content in members.items():
            if name in binary:
                archive.writestr(f"{name.removesuffix('.bin')}.brp", _as_text(content))
            else:
                archive.writestr(name, content)


def _as_text(binary: bytes) -> str:
    """A shape as BREP text. A null shape is empty in both forms."""
    if not binary:
        return ""
    shape = Part.Shape()
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "shape.bin")).write_bytes(binary)
        shape.importBinary(str(file))
    return "" if shape.isNull() else shape.exportBrepToString()
