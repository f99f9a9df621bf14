"""Copy a document with all that it links to, from memory or from disk, and change none of them."""

import io
import os
import re
import uuid
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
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

    @property
    def content(self) -> bytes:
        """The document's own file."""
        return next(iter(self.files.values())) or b""

    def write(self, folder: Path) -> Path:
        """Write the files into a folder as they lie to each other, and return the first's path."""
        copies = self._copies(folder)
        for path, content in self.files.items():
            if content is not None:
                copies[path].parent.mkdir(parents=True, exist_ok=True)
                copies[path].write_bytes(_with_relative_links(path, content, copies))
        return next(iter(copies.values()))

    def relinked(self, destination: str, saved: bytes | None = None) -> bytes:
        """The document with links that lead from ``destination`` to the files that it links to.

        With ``saved``, it is that file instead, which FreeCAD has saved from the written copy.
        """
        path, folder = next(iter(self.files)), os.path.dirname(os.path.abspath(destination))
        copies = self._copies(Path(os.path.abspath(os.sep)))
        originals = {str(copy): original for original, copy in copies.items()}
        own = {_target(path, link): _link_text(link) for link in _LINK.finditer(_xml(self.content))}

        def moved(link: re.Match[bytes]) -> bytes:
            target = _target(path, link)
            if saved:
                target = originals.get(_target(str(copies[path]), link), target)
            text = own.get(target, "")
            if not (os.path.isabs(text) or (text and folder == os.path.dirname(path))):
                text = _way(folder, target)
            return link[0] if text == _link_text(link) else link[1] + escape(text).encode()

        return _with_links(saved or self.content, moved, zlib.Z_DEFAULT_COMPRESSION)

    def _copies(self, folder: Path) -> dict[str, Path]:
        """Where each file's copy lies in a folder."""
        # A drive becomes a folder.
        places = {
            path: Path(re.sub(r"\W", "", Path(path).anchor), *Path(path).parts[1:])
            for path in self.files
        }
        common = os.path.commonpath([place.parent for place in places.values()])
        return {path: folder / place.relative_to(common) for path, place in places.items()}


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


def _with_xml(content: bytes, xml: bytes, compression: int = 0) -> bytes:
    """An archive with this Document.xml in place of its first member. FreeCAD needs the order."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED, compresslevel=compression) as new,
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
        way = _way(str(copies[path].parent), str(copies[_target(path, link)]))
        return link[1] + escape(way).encode()

    return _with_links(content, relative)


def _with_links(
    content: bytes, rewrite: Callable[[re.Match[bytes]], bytes], compression: int = 0
) -> bytes:
    xml = _xml(content)
    edited = _LINK.sub(rewrite, xml)
    return content if edited == xml else _with_xml(content, edited, compression)


def _way(folder: str, target: str) -> str:
    """The text of a link from a folder to a file. It is absolute only on another drive."""
    try:
        return Path(os.path.relpath(target, folder)).as_posix()
    except ValueError:
        return Path(target).as_posix()
