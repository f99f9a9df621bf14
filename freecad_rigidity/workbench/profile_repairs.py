"""What sets the repairs of a profile apart: they name edges by place, and edit them."""

import math
from dataclasses import replace

from ..core.diagnosis import Ref, Repair, Report, Sketch, Vec, location, repaired, vertex_positions

#: A file keeps fewer digits than the sketch that was saved in it.
_SAME_MM = 1e-6


def profile_repairs(report: Report) -> list[Repair]:
    offered = [each for fault in report.profile for each in fault.repairs]
    return [*offered, report.close_gaps] if report.close_gaps else offered


def is_offered(repair: Repair, report: Report) -> bool:
    """Whether the report has a repair with the same edits, in whatever words."""
    edits, places = _edits(repair), _places(repair)
    return any(
        _edits(each) == edits and max(map(math.dist, _places(each), places), default=0) <= _SAME_MM
        for each in profile_repairs(report)
    )


def reshaped(sketch: Sketch, repair: Repair) -> Sketch:
    """The repaired sketch before anything is deleted, so every element still has its id."""
    return repaired(sketch, replace(repair, delete=()))


def unmoved(sketch: Sketch, repair: Repair) -> Sketch:
    """What the repair leaves of each element, where it lies now. Trimming moves nothing."""
    if not repair.edits_geometry:
        return sketch
    redrawn = replace(repair, move_ends=(), delete=())
    geometry = list(repaired(sketch, redrawn).geometry)
    moved = reshaped(sketch, repair).geometry if repair.move_ends else ()
    for edge in (each.edge for each in repair.move_ends):
        # An arc that has closed to a circle starts elsewhere, although it has not turned.
        if vertex_positions(moved[edge]) != vertex_positions(geometry[edge]):
            geometry[edge] = moved[edge]
    deleted = set(repair.delete)
    return replace(
        sketch, geometry=tuple(e for geo, e in enumerate(geometry) if geo not in deleted)
    )


def furthest_end(sketch: Sketch, repair: Repair) -> float:
    """How far the repair itself moves an end at most, which may be less than any solver would."""
    places = ((location(sketch, Ref(each.edge, each.end)), each.to) for each in repair.move_ends)
    return max((math.dist(at, to) for at, to in places if at), default=0.0)


def _edits(repair: Repair) -> object:
    return (
        [(each.edge, len(each.keep)) for each in repair.trim],
        [(each.edge, each.end) for each in repair.move_ends],
        len(repair.add_lines),
        repair.make_construction,
        repair.delete,
        repair.remove,
        [[part for part in each if not isinstance(part, float)] for each in repair.add],
    )


def _places(repair: Repair) -> list[Vec]:
    parts = [*(part for each in repair.trim for part in each.keep), *repair.add_lines]
    return [end for part in parts for end in part] + [each.to for each in repair.move_ends]
