"""How the faults of a profile and their repairs are drawn over a sketch."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..core.diagnosis import ProfileFault, Ref, Repair, Sketch
from ..pictures.subjects import refs_named
from . import colours, marks
from .language import say
from .marks import Mark, Pen

_MOST_TAGGED = 6


def fault_marks(sketch: Sketch, faults: Sequence[ProfileFault], colour: str) -> list[Mark]:
    """A ring at each place, and a halo on the edges that meet there."""
    rings = [at for fault in faults for at in (fault.at, *fault.also_at)]
    edges = [Ref(ref.geo) for fault in faults for ref in refs_named(sketch, fault.elements)]
    halo = marks.of_refs(sketch, edges, colour, Pen.FAINT)
    if all(fault.kind in ("duplicate", "overlap") for fault in faults):
        # Such a fault runs along its edges, so a zoom must show them too.
        return [replace(halo, rings=rings)]
    return [halo, Mark(colour, rings=rings)]


def geometry_marks(before: Sketch, after: Sketch, repair: Repair) -> list[Mark]:
    """What goes, changes and moves. In ``after``, every element still has its id."""
    if not repair.edits_geometry:
        return []
    trimmed = [each.edge for each in repair.trim]
    parts = [*trimmed, *range(len(before.geometry), len(after.geometry))]
    moved = [each.edge for each in repair.move_ends]
    return [
        marks.of_refs(before, map(Ref, [*repair.delete, *trimmed]), colours.PURPLE),
        marks.of_refs(before, map(Ref, repair.make_construction), colours.YELLOW),
        marks.of_refs(after, map(Ref, [*parts, *moved]), colours.SKY, Pen.SOLID),
        Mark(colours.SKY, rings=[each.to for each in repair.move_ends]),
        *_tags(before, repair.delete, colours.PURPLE, is_deleted=True),
        *_tags(before, repair.make_construction, colours.YELLOW, is_deleted=False),
    ]


def _tags(sketch: Sketch, geos: Sequence[int], colour: str, *, is_deleted: bool) -> Iterable[Mark]:
    for geo in geos[:_MOST_TAGGED]:
        name = sketch.name_of(Ref(geo))
        text = f"✕ {name}" if is_deleted else say("{edge} → construction", edge=name)
        yield marks.tag_on(marks.of_refs(sketch, [Ref(geo)], colour), text)
