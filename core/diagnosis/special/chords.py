"""What a row says to first order, in terms of chords: pairs of merged points.

A row may stretch a chord, turn it, or push a point across its line. Seen this way the rows of bars
and of Distance, or of tangents and of radial lines, are alike.
"""

from collections.abc import Iterable, Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Array
from ...numerics.evaluation import Evaluator
from ...sketch import forms
from ...sketch.graphs.merged_points import Joints

#: Two merged points, the lower first.
Chord = tuple[int, int]


class Sense(IntEnum):
    """Which way a force acts against its chord."""

    #: Along a chord, as a bar or a radius acts.
    ALONG = 0
    #: Across a chord, as a line acts on its points.
    ACROSS = 1


class Force(NamedTuple):
    """One direction in which constraints act."""

    sense: Sense
    chord: Chord


class Terms(NamedTuple):
    """A row's derivative as a sum. Each term comes with its coefficient."""

    lengths: tuple[tuple[Chord, float], ...] = ()
    turns: tuple[tuple[Chord, float], ...] = ()
    #: A line, and the points whose offsets to its left count.
    line: Chord | None = None
    offsets: tuple[tuple[int, float], ...] = ()
    slots: tuple[tuple[int, float], ...] = ()


def chords_of(joints: Joints, rows: Iterable[int]) -> Iterator[Chord]:
    """The chords in the terms of some rows, and a few more, at a fraction of the terms' cost."""
    equations, find, seen = joints.layout.equations, joints.find, set()
    for row in rows:
        form, slots, _, _, _ = equations[row]
        for first, second in _CHORDS.get(form, ()):
            a, b = find(slots[first]), find(slots[second])
            if (chord := (a, b) if a < b else (b, a)) not in seen:
                seen.add(chord)
                if joints.layout.are_apart(a, b):
                    yield chord


def chord_ends(evaluator: Evaluator) -> Array:
    """The two points of every chord in the terms of all rows, not merged: a column for each."""
    batches = ((evaluator.of_form(form)[1], pairs) for form, pairs in _CHORDS.items())
    return np.hstack([slots[list(pair)] for slots, pairs in batches for pair in pairs])


def terms_of(joints: Joints, row: int) -> Terms | None:
    """A row's derivative in terms of chords. None on conics, splines or points that have met."""
    equation = joints.layout.equations[row]
    form, s = equation.form, equation.slots
    if form.coefficients:
        return Terms(slots=tuple(zip(s, form.coefficients, strict=True)))
    if form not in _CHORDS:
        return None
    find, chords, signs = joints.find, [], []
    for first, second in _CHORDS[form]:
        a, b = find(s[first]), find(s[second])
        if not joints.layout.are_apart(a, b):
            return None
        chords.append((a, b) if a < b else (b, a))
        signs.append(1.0 if a < b else -1.0)
    chord, side = chords[0], signs[0]
    if form is forms.DISTANCE:
        return Terms(((chord, 1.0),))
    if form is forms.OFF_CIRCLE:
        return Terms(((chord, 1.0),), slots=((s[4], -1.0),))
    if form is forms.EQUAL_LENGTH:
        return Terms(((chord, 1.0), (chords[1], -1.0)))
    if form is forms.OUTER_GAP:
        return Terms(((chord, 1.0),), slots=((s[2], -1.0), (s[5], -1.0)))
    if form is forms.INNER_GAP:
        return Terms(((chord, -1.0),), slots=((s[2], 1.0), (s[5], -1.0)))
    if form is forms.OFFSET:
        return Terms(line=chord, offsets=((find(s[0]), side),))
    if form is forms.LINE_GAP:
        return Terms(line=chord, offsets=((find(s[0]), side),), slots=((s[2], -1.0),))
    if form is forms.MIDPOINT_OFFSET:
        return Terms(line=chord, offsets=((find(s[0]), side / 2), (find(s[2]), side / 2)))
    scale = 1.0
    if form is forms.SHIFT_ALONG:
        at = joints.layout.at
        across, mirror = at(s[2]) - at(s[0]), at(s[6]) - at(s[4])
        scale = (across / mirror).imag * abs(mirror)
    return Terms(turns=((chord, -scale), (chords[1], scale)))


#: Where the ends of each form's chords stand among its slots.
_CHORDS = {
    forms.DISTANCE: ((0, 2),),
    forms.OFF_CIRCLE: ((0, 2),),
    forms.EQUAL_LENGTH: ((0, 2), (4, 6)),
    forms.OUTER_GAP: ((0, 3),),
    forms.INNER_GAP: ((0, 3),),
    forms.OFFSET: ((2, 4),),
    forms.LINE_GAP: ((3, 5),),
    forms.MIDPOINT_OFFSET: ((4, 6),),
    forms.ANGLE: ((0, 2), (4, 6)),
    forms.SHIFT_ALONG: ((0, 2), (4, 6)),
}
