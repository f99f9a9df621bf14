"""Recompute a copy without any edit, and tell which features fail."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..core.diagnosis import FailedFeature
from ..editing.objects import with_dependents
from .copying import Snapshot
from .rehearser import Progress, Rehearser

if TYPE_CHECKING:
    from .worker import Copy


@dataclass(frozen=True)
class Recomputed:
    """What FreeCAD makes of a document. Field names are the JSON's."""

    #: Its version, such as 1.0.2. None if it gave no answer, and ``error`` then says why.
    freecad: str | None = None
    error: str | None = None
    failed_features: tuple[FailedFeature, ...] = ()
    notes: tuple[str, ...] = ()


def find_failures(
    rehearser: Rehearser, snapshot: Snapshot, bases: Sequence[str], progress: Progress
) -> Recomputed:
    """Recompute the objects of these names and all that is built on them, or with none all."""
    return rehearser.run(snapshot, f"{__name__}:recompute", bases, progress=progress)


def recompute(copy: "Copy", bases: Sequence[str]) -> Recomputed:
    """The job of ``find_failures``, which runs in the background FreeCAD."""
    import FreeCAD

    document = copy.open()
    named = [item for item in map(document.getObject, bases) if item]
    for item in with_dependents(named) if named else document.Objects:
        item.enforceRecompute()
    document.recompute()
    # A scripted feature may add and delete objects.
    items = with_dependents(named) if named else document.Objects
    failed = tuple(
        FailedFeature(item.Name, item.Label, item.getStatusString().strip())
        for item in first_failures(document)
        if item in items
    )
    notes = tuple(
        f"“{item.Label}” keeps its saved shape, as FreeCAD could not load its script."
        for item in items
        if item.isDerivedFrom("Part::Feature") and getattr(item, "Proxy", True) is None
    )
    return Recomputed(".".join(FreeCAD.Version()[:3]), None, failed, notes)


def first_failures(document: Any) -> list[Any]:
    """The objects that fail by themselves. One that is built on them may bear an old error mark."""
    failed = [item for item in document.Objects if not item.isValid()]
    following = user_names(failed)
    return [item for item in failed if item.Name not in following] or failed


def user_names(items: Sequence[Any]) -> set[str]:
    """The names of all that is built on some objects in their own document."""
    return {
        user.Name
        for item in items
        for user in item.InListRecursive
        if user is not item and user.Document is item.Document
    }
