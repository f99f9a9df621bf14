"""Edit the constraints of a live sketch, around the pitfalls of Sketcher's own methods.

Sketcher solves after most single edits, which is slow and lets a half-mended sketch drift. It does
not after a list of them, and expressions follow the constraints to their new places.
"""

import io
import zipfile
from typing import Any
from xml.etree import ElementTree

#: These set a flag on their element, which only Sketcher's own methods set and clear.
_FLAGGING_TYPES = ("Block", "InternalAlignment")
_MEND_FIRST = "a constraint names a missing element, and must be mended first"


def set_attribute(constraint: Any, name: str, text: str) -> None:
    """Set an attribute of a constraint's XML, which Python cannot set. It keeps its identity."""
    with zipfile.ZipFile(io.BytesIO(constraint.dumpContent(Compression=0))) as archive:
        member = archive.namelist()[0]
        content = ElementTree.fromstring(archive.read(member))
    content[0].set(name, text)
    edited = io.BytesIO()
    with zipfile.ZipFile(edited, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, ElementTree.tostring(content))
    constraint.restoreContent(edited.getvalue())


def assign_constraints(sketch_object: Any, constraints: list[Any], removed: set[int]) -> None:
    """Give the sketch these constraints, less those with the ``removed`` numbers."""
    singly = {number for number in removed if _has_set_flag(sketch_object, constraints[number - 1])}
    at_once = removed - singly
    kept = [number for number in range(1, len(constraints) + 1) if number not in at_once]
    sketch_object.Constraints = [constraints[number - 1] for number in kept]
    if singly and _is_list_hidden(sketch_object):
        raise ValueError(_MEND_FIRST)
    for number in sorted(singly, reverse=True):
        sketch_object.delConstraint(kept.index(number))


def add_constraints(sketch_object: Any, added: list[Any]) -> None:
    """Append constraints to a sketch, even while one of its own names a missing element."""
    if not added:
        return
    if not _is_list_hidden(sketch_object):
        sketch_object.addConstraint(added)
    elif any(constraint.Type in _FLAGGING_TYPES for constraint in added):
        raise ValueError(_MEND_FIRST)
    else:
        # ``addConstraint`` would drop all the others.
        sketch_object.Constraints = sketch_object.Constraints + added


def _has_set_flag(sketch_object: Any, constraint: Any) -> bool:
    """Whether a constraint has set a flag on its element, which deleting it must clear."""
    has_element = 0 <= constraint.First < sketch_object.GeometryCount
    return bool(has_element and constraint.Type in _FLAGGING_TYPES)


def _is_list_hidden(sketch_object: Any) -> bool:
    """Whether Sketcher's methods see no constraints, as one of them names a missing element."""
    try:
        sketch_object.getActive(0)
    except ValueError:
        return bool(sketch_object.ConstraintCount)
    return False
