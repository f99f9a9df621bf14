"""How the faults of a profile and their repairs are drawn over a sketch."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..core.diagnosis import ProfileFault, Ref, Repair, Sketch, Trim, Vec, curve_of
from ..pictures.subjects import refs_named
from . import colours, marks
from .language import say
from .marks import Mark, Pen

_MOST_TAGGED = 6
_POINTS_PER_CUT = 48


def rings_around(faults: Sequence[ProfileFault], colour: str) -> list[Mark]:
    places = [at for fault in faults for at in (fault.at, *fault.also_at)]
    return [Mark(colour, rings=places)] if places else []


def fault_marks(sketch: Sketch, fault: ProfileFault, colour: str) -> list[Mark]:
    """A ring at its place, and a halo on the edges that meet there."""
    edges = [Ref(ref.geo) for ref in refs_named(sketch, fault.elements)]
    halo = marks.of_refs(sketch, edges, colour, Pen.FAINT)
    (ringed,) = rings_around([fault], colour)
    if fault.kind in ("duplicate", "overlap"):
        # Such a fault runs along its edges, so a zoom must show them too.
        return [replace(halo, rings=ringed.rings)]
    return [halo, ringed]


def geometry_marks(before: Sketch, after: Sketch, repair: Repair) -> list[Mark]:
    """What goes, changes and moves. In ``after``, every element still has its id."""
    if not repair.edits_geometry:
        return []
    trimmed = [each.edge for each in repair.trim]
    parts = [*trimmed, *range(len(before.geometry), len(after.geometry))]
    moved = [each.edge for each in repair.move_ends]
    return [
        marks.of_refs(before, map(Ref, repair.delete), colours.PURPLE),
        Mark(colours.PURPLE, lines=[cut for each in repair.trim for cut in _cuts(before, each)]),
        marks.of_refs(before, map(Ref, repair.make_construction), colours.YELLOW),
        marks.of_refs(after, map(Ref, [*parts, *moved]), colours.SKY, Pen.SOLID),
        Mark(colours.SKY, rings=[each.to for each in repair.move_ends]),
        *_tags(before, repair.delete, colours.PURPLE, is_deleted=True),
        *_tags(before, repair.make_construction, colours.YELLOW, is_deleted=False),
    ]


def _cuts(sketch: Sketch, trim: Trim) -> Iterator[list[Vec]]:
    """The parts of an edge that a trim takes away."""
    if (curve := curve_of(sketch.geometry[trim.edge])) is None:
        return
    kept = sorted([curve.nearest(complex(*at)) for at in part] for part in trim.keep)
    starts, ends = ([part[side] for part in kept] for side in (0, 1))
    if curve.is_closed:
        spans = zip(ends, [*starts[1:], starts[0]], strict=True)
        cuts = [(low, low + (high - low) % 1) for low, high in spans]
    else:
        cuts = list(zip([0.0, *ends], [*starts, 1.0], strict=True))
    for low, high in cuts:
        if not np.isclose(low, high):
            points = curve.points(np.linspace(low, high, _POINTS_PER_CUT))
            yield [(at.real, at.imag) for at in points.tolist()]


def _tags(sketch: Sketch, geos: Sequence[int], colour: str, *, is_deleted: bool) -> Iterable[Mark]:
    for geo in geos[:_MOST_TAGGED]:
        name = sketch.name_of(Ref(geo))
        text = f"✕ {name}" if is_deleted else say("{edge} → construction", edge=name)
        yield marks.tag_on(marks.of_refs(sketch, [Ref(geo)], colour), text)
