"""Show over the sketch what a repair would do."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ..core.diagnosis import (
    Diagnosis,
    Ref,
    Repair,
    Wording,
    from_arguments,
    prepare,
    record,
    repaired,
)
from . import colours, marks
from .displacement import displacements
from .language import say, translate
from .late_drawing import LateDrawing
from .marks import Mark, Pen
from .profile_marks import geometry_marks
from .profile_repairs import reshaped, unmoved
from .session import Session
from .stage import Stage
from .worker import Progress

#: The ghost leaves out elements that move less than this share of the furthest.
_LEAST_SHARE = 1e-3


class RepairPreview:
    """A drawing of the edits. The ghost joins them once it is solved, away from the GUI thread."""

    def __init__(
        self, session: Session, stage: Stage, diagnosis: Diagnosis, repair: Repair
    ) -> None:
        self._diagnosis = diagnosis
        self._repair = repair
        self._ghost = LateDrawing(session, stage, partial(_ghost, diagnosis.words, repair))

    def __call__(self) -> list[Mark]:
        ghost = self._ghost.get() if self._repair.moves > 0 else None
        return [*(ghost or ()), *edit_marks(self._diagnosis, self._repair)]


def edit_marks(diagnosis: Diagnosis, repair: Repair) -> list[Mark]:
    """What goes, what changes and what comes, each on its elements."""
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
    after = reshaped(sketch, repair) if repair.edits_geometry else sketch
    drawn = geometry_marks(sketch, after, repair)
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


def _ghost(words: Wording, repair: Repair, _progress: Progress) -> list[Mark]:
    """Where the geometry will go."""
    sketch = words.sketch
    with np.errstate(all="ignore"):
        system, placement, _ = prepare(replace(words, sketch=repaired(sketch, repair)))
    after = system.variables.sketch_at(placement.position)
    distances = displacements(unmoved(sketch, repair), after)
    least = _LEAST_SHARE * max(distances, default=0.0)
    moved = (Ref(geo) for geo, distance in enumerate(distances) if distance > least)
    return [marks.of_refs(after, moved, colours.SKY, Pen.SOLID)]
