"""Put a mended file together from the input and from what freecadcmd has saved.

freecadcmd drops the view, and the data of scripted features whose module it cannot load.
"""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Container, Iterable, Iterator
from html import escape, unescape
from pathlib import PurePosixPath
from typing import NamedTuple

from .errors import DiskFull, RehearsalError

_MODEL, _VIEW = "Document.xml", "GuiDocument.xml"
_RELEASE = re.compile(rb'<Document\s[^>]*?\bProgramVersion="\s*v?(\d{1,4})\.(\d{1,4})')
#: An element that names a member of the archive. A link names a file outside it.
_MEMBER = re.compile(rb'(<(?!XLink\b|DocMap\b)(\w+)\s(?:[^>]*?\s)?file=")([^"]+)')
_DECLARED = re.compile(rb'<Object\s+type="([^"]*)"\s+name="([^"]*)"')
_OBJECT = re.compile(rb'<Object name="([^"]*)"[^>]*(?<!/)>.*?</Object>', re.DOTALL)
_SCRIPT = re.compile(rb'(<Property name="([^"]*)"[^>]*>\s*)(<Python\s[^>]*/>)')
#: Expressions name constraints by their places, so the two properties go together.
_CONSTRAINTS = re.compile(
    rb'<Property name="(Constraints|ExpressionEngine)"[^>]*(?<!/)>.*?</Property>', re.DOTALL
)
_COLOURS = re.compile(rb"<Property(?:Color|Material)\s[^>]*>")
_COLOUR = re.compile(rb'(\b(?:value|\w+Color)=")(\d+)')
#: In bytes: the size of an entry in a list, and where it has an alpha. A count comes first.
_ALPHAS = {b"ColorList": (4, (0,)), b"MaterialList": (24, (0, 4, 8, 12))}


class Release(NamedTuple):
    """A release of FreeCAD, such as 1.1."""

    major: int
    minor: int

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"


#: From this release on, the alpha of a colour is its opacity. Before, it is its transparency.
_OPACITY_SINCE = Release(1, 1)


def saved_by(content: bytes) -> Release | None:
    """The release that saved an FCStd file. The oldest files do not say."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        found = _RELEASE.search(archive.read(_MODEL))
    return Release(int(found[1]), int(found[2])) if found else None


def refuse_cut_short(content: bytes) -> None:
    """Raise DiskFull unless a saved file is whole. FreeCAD does not report every failed write."""
    try:
        is_whole = _members(content)[_MODEL].rstrip().endswith(b"</Document>")
    except (RehearsalError, KeyError):
        is_whole = False
    if not is_whole:
        raise DiskFull("FreeCAD saved only a part of its copy; the disk may be full")


def completed(saved: bytes, original: bytes) -> bytes:
    """A file that freecadcmd has saved, with what it has dropped from the original.

    Raises RehearsalError if it lacks an object, which cannot be put back.
    """
    new, old = _members(saved), _members(original)
    names = {name for _, name in _DECLARED.findall(new[_MODEL])}
    for kind, name in _DECLARED.findall(old[_MODEL]):
        if name not in names:
            lost = f"{name.decode(errors='replace')} ({kind.decode(errors='replace')})"
            raise RehearsalError(f"saving it would lose {lost}, which this FreeCAD cannot load")
    new[_MODEL] = _with_scripts(new[_MODEL], old[_MODEL])
    of_model = {_MODEL, *(name for _, name in _named(old[_MODEL]))}
    view = {name: data for name, data in old.items() if name not in of_model}
    if _VIEW in view and (saved_by(original) or (0, 0)) < _OPACITY_SINCE <= (saved_by(saved) or ()):
        _invert_alphas(view)
    # FreeCAD reads in one pass: the model, its files, the view, and then the view's files.
    return _archive([*new.items(), *_renamed(view, set(new))])


def with_constraints(original: bytes, saved: bytes, sketches: Container[str]) -> bytes:
    """A file as it was, but for the constraints of some sketches, which come from ``saved``."""
    members = _members(original)
    new = {
        (item[1], found[1]): found[0]
        for item in _OBJECT.finditer(_members(saved)[_MODEL])
        if item[1].decode(errors="replace") in sketches
        for found in _CONSTRAINTS.finditer(item[0])
    }

    def replaced(item: re.Match[bytes]) -> bytes:
        return _CONSTRAINTS.sub(lambda found: new.get((item[1], found[1]), found[0]), item[0])

    members[_MODEL] = _OBJECT.sub(replaced, members[_MODEL])
    return _archive(members.items())


def _archive(members: Iterable[tuple[str, bytes]]) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members:
            archive.writestr(name, data)
    return result.getvalue()


def _members(content: bytes) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        raise RehearsalError(f"a part of it is damaged, and would be lost ({error})") from None


def _name(found: re.Match[bytes]) -> str:
    return unescape(found[3].decode(errors="replace"))


def _named(xml: bytes) -> Iterator[tuple[bytes, str]]:
    """The tag of each element that names a member of the archive, and that name."""
    return ((found[2], _name(found)) for found in _MEMBER.finditer(xml))


def _renamed(view: dict[str, bytes], taken: set[str]) -> Iterator[tuple[str, bytes]]:
    """The view's members, with another name for each whose own is ``taken``."""
    names = {}
    used = taken | view.keys()
    for name in sorted(taken.intersection(name for _, name in _named(view.get(_VIEW, b"")))):
        path = PurePosixPath(name)
        while str(path) in used:
            path = path.with_name(f"View{path.name}")
        names[name] = str(path)
        used.add(str(path))

    def rename(found: re.Match[bytes]) -> bytes:
        name = names.get(_name(found))
        return found[1] + escape(name).encode() if name else found[0]

    for name, data in view.items():
        if name in names or name not in taken:
            yield names.get(name, name), _MEMBER.sub(rename, data) if name == _VIEW else data


def _with_scripts(new: bytes, old: bytes) -> bytes:
    """A model with the class and data of each scripted feature whose module did not load.

    FreeCAD saves such a feature without them, and it would be dead even where its add-on is.
    """
    scripts = {
        (item[1], script[2]): script[3]
        for item in _OBJECT.finditer(old)
        for script in _SCRIPT.finditer(item[0])
        if b' module="' in script[3]
    }

    def restored(item: re.Match[bytes]) -> bytes:
        def script(found: re.Match[bytes]) -> bytes:
            is_loaded = b' module="' in found[3]
            return found[0] if is_loaded else found[1] + scripts.get((item[1], found[2]), found[3])

        return _SCRIPT.sub(script, item[0])

    return _OBJECT.sub(restored, new)


def _invert_alphas(view: dict[str, bytes]) -> None:
    """Turn transparency into opacity, as FreeCAD does only while the model names an old release."""

    def inverted(colour: re.Match[bytes]) -> bytes:
        return colour[1] + b"%d" % (int(colour[2]) ^ 0xFF)

    view[_VIEW] = _COLOURS.sub(lambda found: _COLOUR.sub(inverted, found[0]), view[_VIEW])
    for tag, name in set(_named(view[_VIEW])):
        if tag in _ALPHAS and len(data := bytearray(view.get(name, b""))) >= 4:
            size, alphas = _ALPHAS[tag]
            (count,) = struct.unpack_from("<I", data)
            for start in range(4, min(4 + count * size, len(data) - size + 1), size):
                for place in alphas:
                    data[start + place] ^= 0xFF
            view[name] = bytes(data)
