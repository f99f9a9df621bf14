"""The zip archives that FreeCAD writes, opened within limits."""

import os
import stat
import zipfile
import zlib

from .errors import Unreadable, printable
from .limits import MIB

# What zipfile raises on damaged archives.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError, ValueError)
_ENCRYPTED = 0x1


def open_archive(path: str) -> zipfile.ZipFile:
    try:
        mode = os.stat(path).st_mode
        # Checked before opening, as a pipe would block.
        if not stat.S_ISREG(mode):
            raise Unreadable("it is a folder" if stat.S_ISDIR(mode) else "it is no regular file")
        with open(path, "rb") as file:
            head = file.read(64)
    except FileNotFoundError:
        raise Unreadable("there is no such file") from None
    except OSError as error:
        raise Unreadable(f"it cannot be opened ({error.strerror})") from None
    except ValueError:
        raise Unreadable("that is no valid file name") from None
    try:
        return zipfile.ZipFile(path)
    except _DAMAGE:
        raise Unreadable(_why_no_archive(head)) from None


def _why_no_archive(head: bytes) -> str:
    if not head:
        return "the file is empty"
    if head.startswith(b"PK"):
        return "the file is cut short or damaged; try its .FCBak or .FCStd1 backup"
    if head.startswith(b"version https://git-lfs"):
        return "it is a Git LFS pointer; fetch the document with `git lfs pull`"
    return "it is not a FreeCAD document (no zip archive)"


def read_member(archive: zipfile.ZipFile, name: str, limit: int) -> bytes:
    """Unpack one member of at most ``limit`` bytes."""
    shown = printable(name)
    try:
        member = archive.getinfo(name)
    except KeyError:
        raise Unreadable(f"the archive holds no {shown}") from None
    if member.file_size > limit:
        size = -(-member.file_size // MIB)
        raise Unreadable(f"{shown} unpacks to {size} MiB, over the limit of {limit // MIB} MiB")
    if member.flag_bits & _ENCRYPTED:
        raise Unreadable(f"{shown} is encrypted")
    # zipfile bounds its output only for these two methods, and FreeCAD reads no other.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable(f"{shown} is packed by a method that FreeCAD does not use")
    try:
        with archive.open(member) as stream:
            # With a size, an archive that understates it cannot make us unpack more.
            return stream.read(member.file_size + 1)
    except _DAMAGE:
        raise Unreadable(f"{shown} is damaged and cannot be unpacked") from None
