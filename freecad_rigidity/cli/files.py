"""Find the documents to read, choose what to check in them, and write output without harm."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

from .terminal import CommandError

#: How many sketches or assemblies an error message lists.
_MOST_NAMED = 12


class _Titled(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...


_Subject = TypeVar("_Subject", bound=_Titled)


class Source(NamedTuple):
    """A document to read."""

    path: str
    #: Why a folder gives no document.
    error: str | None = None


def find_sources(paths: Iterable[str]) -> list[Source]:
    """The paths in their order, with each folder replaced by the documents in it, sorted."""
    sources: list[Source] = []
    for path in paths:
        if os.path.isdir(path):
            empty = Source(path, f"{path}: the folder holds no FCStd file")
            sources += sorted(_search(path), key=lambda source: Path(source.path).parts) or [empty]
        else:
            sources.append(Source(path))
    return sources


def _search(top: str) -> Iterator[Source]:
    """Yield each FCStd file below a folder but the hidden ones, and each unreadable folder."""
    errors: list[OSError] = []
    for folder, folders, names in os.walk(top, onerror=errors.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            if name.lower().endswith(".fcstd") and not name.startswith("."):
                yield Source(os.path.join(folder, name))
    for error in errors:
        yield Source(error.filename, f"{error.filename}: it cannot be listed ({error.strerror})")


def called(subjects: Sequence[_Subject], name: str | None) -> list[_Subject]:
    """The sketch or assembly with a name, or else those with that label. All of them for None."""
    if name is None:
        return list(subjects)
    named = [subject for subject in subjects if subject.name == name]
    return named or [subject for subject in subjects if subject.label == name]


def title(name: str, label: str) -> str:
    """Such as "Lid (Sketch001)", or just the name where the label adds nothing."""
    return name if label in (name, "") else f"{label} ({name})"


def choices(subjects: Sequence[_Titled], noun: str = "sketch") -> str:
    """Such as "it has Lid (Sketch), Sketch001": what ``--sketch`` or ``--assembly`` could name."""
    titles = [title(subject.name, subject.label) for subject in subjects[:_MOST_NAMED]]
    more = f" and {len(subjects) - _MOST_NAMED} more" if len(subjects) > _MOST_NAMED else ""
    return f"it has {', '.join(titles)}{more}" if titles else f"it has no {noun}"


def refuse_bad_output(path: str, inputs: Iterable[str]) -> None:
    """Fail before the work, not after it, where ``path`` cannot or must not be written."""
    if not path or os.path.isdir(path):
        raise CommandError(f"{path or '--html and --output'}: the name of a file is needed here")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise CommandError(f"{path}: there is no such folder")
    # `check --html *.FCStd` would otherwise destroy the first document.
    if Path(path).suffix.lower().startswith((".fcstd", ".fcbak")):
        raise CommandError(f"{path}: that is a FreeCAD document's name; name a file for the output")
    if os.path.exists(path) and any(
        os.path.exists(each) and os.path.samefile(each, path) for each in inputs
    ):
        raise CommandError(f"{path}: that file is an input; name another for the output")


def write_output(path: str, text: str) -> None:
    """Write a text file in UTF-8. If that fails, any file that was there stays as it was."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(text.encode())
            return
        target = Path(path).resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
            (draft := Path(folder, "draft")).write_bytes(text.encode())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        raise CommandError(f"{path}: it cannot be written ({error.strerror})") from None
