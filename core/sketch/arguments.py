"""Constraints as the arguments of ``Sketcher.Constraint``, such as ``("Horizontal", 0)``."""

from collections.abc import Sequence

from .kinds import KINDS, record
from .model import UNUSED, Alignment, Constraint, Kind, Ref

Arguments = tuple[str | int | float, ...]
_VIA_POINT = "ViaPoint"


def from_arguments(arguments: Sequence[str | int | float]) -> Constraint:
    """The constraint that Sketcher makes of these arguments."""
    name, _, alignment = str(arguments[0]).partition(":")
    kind = Kind[name.removesuffix(_VIA_POINT)]
    has_value = KINDS[kind].is_dimension
    value = float(arguments[-1]) if has_value else 0.0
    ids = [int(number) for number in arguments[1 : len(arguments) - has_value]]
    index = ids.pop() if alignment and len(ids) == 4 else -1
    if name.endswith(_VIA_POINT):
        refs = [Ref(ids[0]), Ref(ids[1]), Ref(ids[2], ids[3])]
    elif len(ids) == 2 and KINDS[kind].measures != "coordinate":
        refs = [Ref(ids[0]), Ref(ids[1])]
    else:
        refs = [Ref(*ids[start : start + 2]) for start in range(0, len(ids), 2)]
    first, second, third = (*refs, Ref(UNUSED), Ref(UNUSED))[:3]
    target = Alignment[alignment.rpartition(":")[2] or "Unknown"]
    return Constraint(kind, first, second, third, value, alignment=target, alignment_index=index)


def to_arguments(constraint: Constraint) -> Arguments:
    """The arguments from which Sketcher makes this constraint."""
    name, refs = constraint.kind.name, constraint.refs
    if len(refs) == 3 and not constraint.first.pos:
        name += _VIA_POINT
    ids = [number for ref in refs for number in (ref if ref.pos else ref[:1])]
    if constraint.kind == Kind.InternalAlignment:
        name += f":{constraint.alignment.name}"
        ids += [constraint.alignment_index] * (constraint.alignment_index >= 0)
    return (name, *ids, *([float(constraint.value)] if record(constraint).is_dimension else []))
