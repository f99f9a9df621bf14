"""Copy a document with all that it links to, from memory or from disk, and change none of them."""

import io
import os
import re
import uuid
import zipfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from html import escape, unescape
from pathlib import Path
from typing import Any

from ..reading import ReadError, limits
from ..reading.archive import open_archive, read_member
from ..reading.errors import Unreadable, printable

_XML = "Document.xml"
_LINK = re.compile(rb'(<XLink\s[^>]*?\bfile=")([^"]+)')


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A document and those that it links to, at one moment. Any thread may use it."""

    #: The content of each FCStd file by its absolute path, the document's own first.
    #: None for a linked file that is missing.
    files: Mapping[str, bytes | None] = field(repr=False)
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    def write(self, folder: Path) -> Path:
        """Write the files into a folder as they lie to each other, and return the first's path."""
        # A drive becomes a folder.
        places = {
            path: Path(re.sub(r"\W", "", Path(path).anchor), *Path(path).parts[1:])
            for path in self.files
        }
        common = os.path.commonpath([place.parent for place in places.values()])
        copies = {path: folder / place.relative_to(common) for path, place in places.items()}
        for path, content in self.files.items():
            if content is not None:
                copies[path].parent.mkdir(parents=True, exist_ok=True)
                copies[path].write_bytes(_with_relative_links(path, content, copies))
        return next(iter(copies.values()))


def snapshot(source: str | os.PathLike[str] | Any) -> Snapshot:
    """Copy an FCStd file, or an open document with its unsaved changes, and all that it links to.

    For an open document, call it in FreeCAD's main thread. Raises ReadError for a bad file.
    """
    if isinstance(source, str | os.PathLike):
        first, opened = os.path.abspath(source), {}
    else:
        first = os.path.abspath(source.FileName or f"{source.Name}.FCStd")
        # Of a partly loaded document, the file has more than the memory.
        linked = (each for each in source.getDependentDocuments() if not each.Partial)
        opened = {os.path.abspath(each.FileName): each for each in linked} | {first: source}
    files: dict[str, bytes | None] = {}
    paths = [first]
    for path in paths:
        try:
            content = _dumped(opened[path]) if path in opened else _stored(path)
            paths += sorted({*_linked_paths(path, content)}.difference(paths))
        except Unreadable as cause:
            if path == first:
                raise ReadError(f"{printable(path)}: {cause}") from None
            files[path] = None
        else:
            files[path] = content
    return Snapshot(files)


def _stored(path: str) -> bytes:
    with open_archive(path):
        return Path(path).read_bytes()


def _dumped(document: Any) -> bytes:
    """An open document as the content of an FCStd file.

    ``saveCopy`` would count as a save, which marks each document that links to it as modified.
    """
    dump = bytes(document.dumpContent(Compression=0))
    xml = _xml(dump, "Persistence.xml").strip().removeprefix(b"<Content>")
    return _with_xml(
        dump, b"<?xml version='1.0' encoding='utf-8'?>" + xml.removesuffix(b"</Content>")
    )


def _xml(content: bytes, name: str = _XML) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return read_member(archive, name, limits.XML_BYTES)


def _with_xml(content: bytes, xml: bytes) -> bytes:
    """An archive with this Document.xml in place of its first member. FreeCAD needs the order."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as new,
    ):
        new.writestr(_XML, xml)
        for member in old.infolist()[1:]:
            new.writestr(member.filename, old.read(member))
    return result.getvalue()


def _link_text(link: re.Match[bytes]) -> str:
    return unescape(link[2].decode(errors="replace"))


def _target(path: str, link: re.Match[bytes]) -> str:
    return os.path.normpath(os.path.join(os.path.dirname(path), _link_text(link)))


def _linked_paths(path: str, content: bytes) -> Iterator[str]:
    return (_target(path, link) for link in _LINK.finditer(_xml(content)))


def _with_relative_links(path: str, content: bytes, copies: Mapping[str, Path]) -> bytes:
    """A file whose links all lead to the copies. An absolute one would lead to the original."""

    def relative(link: re.Match[bytes]) -> bytes:
        if not os.path.isabs(_link_text(link)):
            return link[0]
        way = Path(os.path.relpath(copies[_target(path, link)], copies[path].parent))
        return link[1] + escape(way.as_posix()).encode()

    xml = _xml(content)
    edited = _LINK.sub(relative, xml)
    return content if edited == xml else _with_xml(content, edited)
