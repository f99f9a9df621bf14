"""Show what a change would do: to the sketch, and to the solids."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...core.assembly.model import Transform
from ...core.diagnosis import (
    Diagnosis,
    Ref,
    Repair,
    Sketch,
    Trim,
    Vec,
    Wording,
    curve_of,
    from_arguments,
    prepare,
    record,
    repaired,
)
from ...editing import Outcome, before_deleting, before_moving, displacements
from ...editing.outcome import LEAST_SHOWN
from .. import colours
from ..language import say, translate
from ..session.changes import Change
from ..session.session import Session
from ..session.worker import Progress
from . import marks
from .marks import Mark, Pen
from .scene import DeferredDrawing, Scene
from .solids import SolidMark, solid_from_mesh

#: The preview leaves out elements that move less than this share of the furthest.
_LEAST_SHARE = 1e-3
#: More tags would bury the edges.
_MOST_TAGGED = 6
#: Enough for a whole circle to look round.
_POINTS_PER_CUT = 48
#: An estimate of a movement stands if it is within this share of the measured one.
_CLOSE_ENOUGH = 0.01


def change_marks(session: Session, change: Change) -> list[Mark]:
    """The solids as a change's rehearsal left them, and over them the marks of its edits."""
    rehearsal, live = session.rehearsals.result(change), change.address.live
    if not (rehearsal and rehearsal.meshes and live):
        return [*change.drawing()]
    inverse = live.getGlobalPlacement().inverse()
    move = Transform(tuple(inverse.Base), inverse.Rotation.Q)
    solids = [solid_from_mesh(each, move) for each in rehearsal.meshes]
    return [SolidMark(colours.ORANGE, Pen.HALO, solids=solids), *change.drawing()]


def is_estimate_off(repair: Repair, outcome: Outcome) -> bool:
    """Whether FreeCAD has solved a repaired sketch, and moved it otherwise than estimated."""
    if outcome.refusal or outcome.solver_code:
        return False
    return not math.isclose(repair.moves, outcome.moved, rel_tol=_CLOSE_ENOUGH, abs_tol=LEAST_SHOWN)


class RepairPreview:
    """A drawing of a repair's edits and, once a thread has solved it, of what would move."""

    def __init__(
        self, session: Session, scene: Scene, diagnosis: Diagnosis, repair: Repair
    ) -> None:
        self._diagnosis = diagnosis
        self._repair = repair
        self._moved = DeferredDrawing(
            session, scene, partial(_moved_outline, diagnosis.words, repair)
        )

    def marks(self, outcome: Outcome | None) -> list[Mark]:
        """The drawing. It has no outline if the rehearsal's ``outcome`` belies that."""
        is_off = outcome and is_estimate_off(self._repair, outcome)
        moved = self._moved.get() if self._repair.moves > 0 and not is_off else None
        return [*(moved or ()), *edit_marks(self._diagnosis, self._repair)]


def edit_marks(diagnosis: Diagnosis, repair: Repair) -> list[Mark]:
    """Marks on what a repair removes (purple), changes (yellow) and adds (blue)."""
    words = diagnosis.words
    sketch = words.sketch
    old = dict(enumerate(sketch.constraints, 1))
    going = [(old[n], say("✕ {constraint}", constraint=words.constraint(n))) for n in repair.remove]
    changing = [(old[n], say("({number}) → reference", number=n)) for n in repair.make_reference]
    for number, value in repair.set_value:
        is_angle = record(old[number]).is_angle
        text = words.value(number, math.radians(value) if is_angle else value)
        changing.append((old[number], f"({number}) → {text}"))
    coming = [(new, f"+ {translate(new.kind.name)}") for new in map(from_arguments, repair.add)]
    after = before_deleting(sketch, repair) if repair.edits_geometry else sketch
    drawn = _geometry_marks(sketch, after, repair)
    for subject, labelled, colour in (
        (sketch, going, colours.PURPLE),
        (sketch, changing, colours.YELLOW),
        (after, coming, colours.SKY),
    ):
        refs = [ref for constraint, _ in labelled for ref in constraint.refs]
        if repair.edits_geometry:
            # A halo on an edge then says what becomes of the edge itself.
            refs = [ref for ref in refs if ref.pos]
        drawn += [
            marks.of_refs(subject, refs, colour),
            marks.of_constraints(subject, labelled, colour),
        ]
    return drawn


def _moved_outline(words: Wording, repair: Repair, _progress: Progress) -> list[Mark]:
    """Solve the repaired sketch, and mark each element that moves at its new place."""
    sketch = words.sketch
    with np.errstate(all="ignore"):
        system, placement, _ = prepare(replace(words, sketch=repaired(sketch, repair)))
    after = system.variables.sketch_at(placement.position)
    distances = displacements(before_moving(sketch, repair), after)
    least = _LEAST_SHARE * max(distances, default=0.0)
    moved = (Ref(geo) for geo, distance in enumerate(distances) if distance > least)
    return [marks.of_refs(after, moved, colours.SKY, Pen.SOLID)]


def _geometry_marks(before: Sketch, after: Sketch, repair: Repair) -> list[Mark]:
    """Marks on the edges that a repair deletes, trims, adds, moves or makes construction.

    In ``after``, every element still has its id.
    """
    if not repair.edits_geometry:
        return []
    trimmed = [each.edge for each in repair.trim]
    parts = [*trimmed, *range(len(before.geometry), len(after.geometry))]
    moved = [each.edge for each in repair.move_ends]
    return [
        marks.of_refs(before, map(Ref, repair.delete), colours.PURPLE),
        Mark(
            colours.PURPLE,
            lines=[cut for each in repair.trim for cut in _trimmed_parts(before, each)],
        ),
        marks.of_refs(before, map(Ref, repair.make_construction), colours.YELLOW),
        marks.of_refs(after, map(Ref, [*parts, *moved]), colours.SKY, Pen.SOLID),
        Mark(colours.SKY, rings=[each.to for each in repair.move_ends]),
        *_edge_tags(before, repair.delete, colours.PURPLE, is_deleted=True),
        *_edge_tags(before, repair.make_construction, colours.YELLOW, is_deleted=False),
    ]


def _trimmed_parts(sketch: Sketch, trim: Trim) -> Iterator[list[Vec]]:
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


def _edge_tags(
    sketch: Sketch, geos: Sequence[int], colour: str, *, is_deleted: bool
) -> Iterable[Mark]:
    """Tags that name the first few edges which are deleted, or else made construction."""
    for geo in geos[:_MOST_TAGGED]:
        name = sketch.name_of(Ref(geo))
        text = f"✕ {name}" if is_deleted else say("{edge} → construction", edge=name)
        yield marks.tag_on(marks.of_refs(sketch, [Ref(geo)], colour), text)
