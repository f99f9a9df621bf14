"""Follow a joint's reference to its part and its element, as FreeCAD's solver does."""

import re
from dataclasses import replace

from ...core.assembly.model import Connector, ElementKind
from ..errors import Unreadable, printable
from .item import Item, MissingObject, split_path
from .members import Members

_ELEMENT = re.compile(r"(Face|Edge|Vertex)[0-9]{1,9}")


def read_connector(
    joint: Item, number: int, members: Members, needs_kind: bool
) -> tuple[Connector, str | None]:
    """One end of a joint, and why its frame or kind is not known, if it is not."""
    end = Connector(None)
    try:
        root, path = joint.reference(f"Reference{number}")
        names, element = split_path(path)
        part, names = _moving_part(root, names, members)
        if part is None:
            return replace(end, lost="part"), None
        end = Connector(part.name, element=".".join([*names, element]))
        end = replace(
            end,
            frame=joint.placement(f"Placement{number}"),
            offset=joint.placement(f"Offset{number}"),
            detached=joint.flag(f"Detach{number}"),
            lost="element" if "?" in element or _is_dangling(part) else None,
        )
        inner = _descend(part, names)
        frame = end.frame
        for item in reversed(inner):
            frame = item.placement().times(frame)
        # FreeCAD drops a feature from the path when it opens a file, and so do we.
        end = replace(end, frame=frame, element=".".join([*names[: len(inner)], element]))
        if needs_kind:
            kind, radius = _kind(inner[-1] if inner else part, element)
            end = replace(end, kind=kind, radius=radius)
    except MissingObject as cause:
        return replace(end, lost="element" if end.part else "part"), str(cause)
    except Unreadable as cause:
        return end, str(cause)
    return end, None


def _moving_part(
    root: Item | None, names: list[str], members: Members
) -> tuple[Item | None, list[str]]:
    """The first object on a path that moves as one, and the rest of the path.

    FreeCAD 1.0 starts a path at the assembly or above it, and 1.1 at the part.
    """
    assembly = members.assembly
    if root is None or assembly.sibling(root.name) is not root:
        return None, []
    names = [root.name, *names]
    if root not in members.movable and assembly.name in names:
        names = names[names.index(assembly.name) + 1 :]
    for index, name in enumerate(names):
        if name.isdigit():
            raise Unreadable("it refers to an array's element by number, which FreeCAD cannot move")
        item = assembly.sibling(name)
        if item is None or not item.is_spread:
            return (item, names[index + 1 :]) if item in members.movable else (None, [])
    return None, []


def _is_dangling(part: Item) -> bool:
    try:
        part.original()
    except Unreadable as cause:
        return isinstance(cause, MissingObject)
    return False


def _descend(part: Item, names: list[str]) -> list[Item]:
    """The objects within a part, down to the one that a joint's frame is relative to."""
    inner: list[Item] = []
    for name in names:
        owner = inner[-1] if inner else part
        holder = owner if owner.is_array else owner.original()
        if name.isdigit():
            raise Unreadable("it refers to an array's element by number, which is not supported")
        child = holder.sibling(name)
        if holder.is_body:
            # A feature's elements are the body's. An origin without a placement is that of 1.0,
            # which does not look into it.
            if child is None or not (child.is_auxiliary and child.has("Placement")):
                break
        elif holder.has("Shape") and not holder.is_datum:
            break
        if child is None:
            raise MissingObject(f"{printable(holder.label)} no longer has {printable(name)}")
        inner.append(child)
    return inner


def _kind(owner: Item, element: str) -> tuple[ElementKind, float]:
    if element.lstrip("?").startswith("Vertex"):
        return "point", 0.0
    if "?" in element:
        raise MissingObject("its face or edge is lost")
    if not _ELEMENT.fullmatch(element):
        return "other", 0.0
    original = owner.original()
    if not original.has("Shape"):
        return "surface" if element.startswith("Face") else "curve", 0.0
    found = original.element(element)
    if found is None:
        raise MissingObject(f"{printable(original.label)} no longer has {element}")
    return found
