"""The side that runs in the background FreeCAD: open the copy, and do one job after another."""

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
    """Take over the user's saved preferences, but for those that a running FreeCAD has given."""
    try:
        saved = ElementTree.parse(file or Path(FreeCAD.ConfigGet("UserConfigPath"), "user.cfg"))
    except (OSError, ElementTree.ParseError):
        # FreeCAD itself then starts with its defaults.
        return
    for group in saved.findall("FCParamGroup/FCParamGroup"):
        name = group.get("Name")
        if not name or (file and name == "BaseApp"):
            continue
        # FreeCAD imports one group at a time, and looks for it under this name.
        group.set("Name", "BaseApp")
        root = ElementTree.Element("FCParameters")
        ElementTree.SubElement(root, "FCParamGroup", Name="Root").append(group)
        ElementTree.ElementTree(root).write(folder / "group.cfg", "utf-8", xml_declaration=True)
        FreeCAD.ParamGet(f"User parameter:{name}").Insert(str(folder / "group.cfg"))
