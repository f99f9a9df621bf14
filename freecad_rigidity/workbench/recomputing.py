"""Recompute what is built on a sketch, and nothing else. This needs FreeCAD, but not its GUI.

``Document.recompute`` cannot do that. Even with a list of objects, it takes in all that they
depend on, such as the other members of a group.
"""

from collections.abc import Callable, Iterator
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from .outcome import Effect
from .shape_comparison import growth, is_same_shape


def dependents(sketch_object: Any) -> list[Any]:
    """The objects of its document that are built on a sketch, each after its own inputs."""
    document = sketch_object.Document
    found = {item.Name: item for item in sketch_object.InListRecursive if item.Document is document}
    found.pop(sketch_object.Name, None)
    inputs = {
        name: [each.Name for each in item.OutList if each.Name in found and each is not item]
        for name, item in sorted(found.items())
    }
    try:
        return [found[name] for name in TopologicalSorter(inputs).static_order()]
    except CycleError:
        return [item for item in document.Objects if item.Name in found]


def recompute_object(item: Any) -> bool:
    """Recompute one object, and leave the marks as FreeCAD's own recompute does."""
    item.enforceRecompute()
    if not item.recompute():
        return False
    item.purgeTouched()
    for user in item.InList:
        user.enforceRecompute()
    return True


def recompute_dependents(
    sketch_object: Any, stale: set[str], announce: Callable[[Any], object], *, is_same: bool
) -> Iterator[Effect]:
    """The effect on each object that has a shape or fails. ``stale`` names the outdated ones.

    A mere recompute can wreck a solid of an old file. So if the sketch ``is_same`` as before, only
    what had failed or has no shape is recomputed, with what is built on that.
    """
    renewed: set[str] = set()
    unusable = set() if sketch_object.isValid() else {sketch_object.Name}
    for item in dependents(sketch_object):
        effect = partial(
            Effect,
            item.Name,
            item.Label,
            had_failed=not item.isValid(),
            was_stale=item.Name in stale,
        )
        before = shape_of(item)
        if any(each.Name in unusable for each in item.OutList):
            unusable.add(item.Name)
            if before is not None:
                yield effect("skipped")
            continue
        is_whole = item.isValid() and not (before is not None and before.isNull())
        if is_same and is_whole and not any(each.Name in renewed for each in item.OutList):
            if item.Name not in stale:
                item.purgeTouched()
            if before is not None:
                yield effect("unchanged")
            continue
        renewed.add(item.Name)
        announce(item)
        if not recompute_object(item):
            unusable.add(item.Name)
            yield effect("failed", error=item.getStatusString())
        elif before is not None and is_same_shape(before, item.Shape):
            yield effect("unchanged")
        elif before is not None:
            yield effect("changed", growth=growth(before, item.Shape))


def shape_of(item: Any) -> Any:
    """None for groups, spreadsheets and the like, and for datums, which are endless."""
    has_shape = item.isDerivedFrom("Part::Feature") and not item.isDerivedFrom("Part::Datum")
    return item.Shape if has_shape else None
