"""The side that runs in the background FreeCAD: open the copy, and do one job after another."""

import contextlib
import faulthandler
import os
import pkgutil
import queue
import shutil
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import FreeCAD

from ..editing import error_text
from .errors import RehearsalError, file_error
from .process import decode, encode

#: How long after a job's time limit we end by ourselves, in seconds. The caller comes first.
_GRACE_SECONDS = 5
_SETTERS: dict[str, tuple[str, Callable[[str], object]]] = {
    "FCBool": ("SetBool", int),
    "FCInt": ("SetInt", int),
    "FCUInt": ("SetUnsigned", int),
    "FCFloat": ("SetFloat", float),
    "FCText": ("SetString", str),
}


class Copy:
    """The copy of a document, as a job gets it."""

    def __init__(self, path: str, tell: Callable[[str], object]) -> None:
        self.path = path
        #: Passes a text to the caller's ``progress``.
        self.tell = tell
        #: What a job leaves for the next one. It is forgotten with the open document.
        self.kept: dict[str, Any] = {}

    def open(self, path: str = "") -> Any:
        """Close all documents, and open the copy afresh, or else the file at ``path``."""
        self.kept.clear()
        self.tell("")
        # Closing one may close those that it links to.
        while names := list(FreeCAD.listDocuments()):
            FreeCAD.closeDocument(names[0])
        try:
            document = FreeCAD.openDocument(path or self.path)
        except Exception as error:
            raise RehearsalError(f"FreeCAD cannot open the copy: {error_text(error)}") from None
        document.RecomputesFrozen = False
        return document

    def announce(self, item: Any) -> None:
        """Tell the caller which object FreeCAD works on."""
        self.tell(item.Label if item else "")


def serve(folder: Path, preferences: str, requests: IO[bytes], answers: IO[bytes]) -> None:
    """Do each job that is requested, until the caller is gone."""
    waiting: queue.SimpleQueue[None] = queue.SimpleQueue()

    def listen() -> None:
        for _ in requests:
            waiting.put(None)
        _leave(folder)

    def send(kind: str, value: object) -> None:
        try:
            answers.write(encode((kind, value)))
            answers.flush()
        except OSError:
            _leave(folder)

    threading.Thread(target=listen, daemon=True).start()
    _import_preferences(folder, preferences)
    copy = None
    while True:
        waiting.get()
        path, job, arguments, seconds = decode((folder / "request").read_bytes())
        if not copy or copy.path != path:
            copy = Copy(path, lambda text: send("progress", text))
        # No Python thread runs while Open CASCADE hangs, but this watchdog does.
        faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True, file=2)
        try:
            send("result", pkgutil.resolve_name(job)(copy, *arguments))
        except RehearsalError as error:
            send("error", error)
        except OSError as error:
            send("error", file_error(error))
        except Exception as error:
            send("error", RehearsalError(f"{type(error).__name__}: {error_text(error)}"))
        faulthandler.cancel_dump_traceback_later()


def _leave(folder: Path) -> None:
    """Clean up for a caller who has died, and end."""
    # Windows cannot delete the current folder.
    os.chdir(folder.parent)
    shutil.rmtree(folder, ignore_errors=True)
    os._exit(0)


def _import_preferences(folder: Path, file: str) -> None:
    """Take over the user's saved preferences, and then those of the running FreeCAD."""
    saved = _root_group(Path(file or Path(FreeCAD.ConfigGet("UserConfigPath"), "user.cfg")))
    exported = _root_group(folder / "BaseApp.cfg")
    groups = [(each.get("Name"), each) for each in saved.iterfind("FCParamGroup")]
    # Before FreeCAD 1.0, an exported group lies within the root, and later it is the root.
    groups.append(("BaseApp", exported[0] if len(exported) == 1 else exported))
    for name, group in groups:
        _set_preferences(FreeCAD.ParamGet(f"User parameter:{name}"), group)


def _root_group(path: Path) -> ElementTree.Element:
    """The root of a file of preferences. As for FreeCAD, a missing or damaged one is empty."""
    try:
        return ElementTree.parse(path).getroot()[0]
    except (OSError, ElementTree.ParseError, IndexError):
        return ElementTree.Element("FCParamGroup")


def _set_preferences(target: Any, group: ElementTree.Element) -> None:
    """Set a group's entries. FreeCAD's own ``Insert`` leaves out inner groups before 1.0."""
    for entry in group:
        name = entry.get("Name")
        with contextlib.suppress(ValueError, TypeError, KeyError, OverflowError):
            if entry.tag == "FCParamGroup":
                _set_preferences(target.GetGroup(name), entry)
            else:
                setter, parse = _SETTERS[entry.tag]
                getattr(target, setter)(name, parse(entry.get("Value", entry.text or "")))
