"""What a mark points at, alike in a picture and in FreeCAD's 3D view."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ..core.diagnosis import (
    H_AXIS,
    V_AXIS,
    Arrow,
    Constraint,
    Dependency,
    Geometry,
    Motion,
    PieceFreedom,
    Ref,
    Sketch,
    Vec,
    constraints_in,
    elements_in,
    location,
    outline,
    strung,
)
from .viewport import is_drawable

#: More numbers of constraints for one dependent set would hide the sketch.
_MOST_NUMBERS = 10
#: Beside a velocity of 1, a slower one has no direction that could be seen.
_SLOWEST = 0.05
#: What degenerate geometry, such as a parabola without a focal length, raises.
_DAMAGE = (ArithmeticError, ValueError, IndexError)


def refs_named(sketch: Sketch, names: Iterable[str]) -> list[Ref]:
    """The references for names such as "Edge3", once each, without those that the sketch lacks."""
    return [ref for ref in map(sketch.ref_of, dict.fromkeys(names)) if ref is not None]


def refs_mentioned(sketch: Sketch, text: str) -> list[Ref]:
    """The elements that a sentence names, which its reader has to find."""
    return refs_named(sketch, elements_in(text))


def numbers_mentioned(numbers: Iterable[int], text: str) -> list[int]:
    """Those of some constraints that a sentence cites."""
    cited = constraints_in(text)
    return [number for number in numbers if number in cited]


def numbers_to_show(dependency: Dependency) -> list[int]:
    """The constraints to label: all of a small set, else those that its text or repair cites."""
    numbers = [*dependency.constraints]
    if len(numbers) > _MOST_NUMBERS:
        texts = dependency.explanation, *(each.text for each in dependency.repairs[:1])
        numbers = numbers_mentioned(numbers, strung(texts))
    return numbers[-_MOST_NUMBERS:]


def is_axis(ref: Ref) -> bool:
    """Whether a reference is to a whole axis, and not to the origin."""
    return not ref.pos and ref.geo in (H_AXIS, V_AXIS)


def constraint_anchors(constraint: Constraint) -> Sequence[Ref]:
    """Where a constraint is: between the two points that it relates, or else at one element."""
    refs = sorted(constraint.refs[:2], key=lambda ref: (is_axis(ref), ref.geo < 0))
    return refs if all(ref.pos for ref in refs) else refs[:1]


def visible_arrows(motion: Motion | PieceFreedom, most: int) -> list[Arrow]:
    """An even choice of the arrows that are long enough to draw."""
    arrows = [each for each in motion.arrows if _SLOWEST < math.hypot(*each.velocity) < math.inf]
    return arrows[:: math.ceil(len(arrows) / most) or 1]


def drawable_location(sketch: Sketch, ref: Ref) -> Vec | None:
    """Where to point at an element or a vertex, or None if it is missing or damaged."""
    try:
        with np.errstate(all="ignore"):
            at = location(sketch, ref)
    except _DAMAGE:
        return None
    return at if at and is_drawable(at) else None


def drawable_outline(element: Geometry) -> list[Vec]:
    """The points of a polyline along an element, or none if it is damaged."""
    try:
        with np.errstate(all="ignore"):
            points = outline(element)
    except _DAMAGE:
        return []
    return points if all(map(is_drawable, points)) else []
