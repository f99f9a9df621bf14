"""Find what is built on an object, and recompute single objects."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any


def dependents(base: Any) -> list[Any]:
    """The objects of its document that are built on ``base``, each after its own inputs."""
    return [item for item in with_dependents([base]) if item is not base]


def with_dependents(bases: Sequence[Any]) -> list[Any]:
    """Objects of one document and all that it builds on them, each after its own inputs."""
    document = bases[0].Document
    users = (item for base in bases for item in (base, *base.InListRecursive))
    found = {item.Name: item for item in users if item.Document is document}
    inputs = {
        name: [each.Name for each in item.OutList if each.Name in found and each is not item]
        for name, item in sorted(found.items())
    }
    try:
        return [found[name] for name in TopologicalSorter(inputs).static_order()]
    except CycleError:
        return [item for item in document.Objects if item.Name in found]


def recompute_object(item: Any) -> bool:
    """Recompute one object, and return whether that succeeded.

    As in FreeCAD's own recompute, it is then up to date, and its users wait for a recompute.
    """
    item.enforceRecompute()
    if not item.recompute():
        return False
    item.purgeTouched()
    for user in item.InList:
        user.enforceRecompute()
    return True


def shape_of(item: Any) -> Any:
    """An object's shape. None for groups, spreadsheets and the like, and for endless datums."""
    has_shape = item.isDerivedFrom("Part::Feature") and not item.isDerivedFrom("Part::Datum")
    return item.Shape if has_shape else None


def held_shapes(item: Any) -> Iterator[Any]:
    """An object's shape, or else all that it holds as a container or a link, hidden or not."""
    if (shape := shape_of(item)) is not None:
        yield shape
    elif linked := getattr(item, "LinkedObject", None):
        yield from held_shapes(linked[0] if isinstance(linked, tuple) else linked)
    else:
        for member in getattr(item, "Group", ()) or getattr(item, "ElementList", ()):
            yield from held_shapes(member)


def is_sketch(item: Any) -> bool:
    return bool(item.isDerivedFrom("Sketcher::SketchObject"))
