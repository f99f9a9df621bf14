"""Recover the external arcs that a file stores a quarter turn off.

An arc's angles count from an axis that Open CASCADE picks by comparing the X and Y parts of its
normal. In a projected arc these are rounding noise, of which the file keeps too few digits. Where
they come out equal the axis is one of two, and only the sketch's constraints can tell which.
"""

import math
from dataclasses import replace

from ..core.sketch.geometry import Circle
from ..core.sketch.model import END, FIRST_EXTERNAL, START, Sketch


def with_arcs_that_fit(sketch: Sketch) -> Sketch:
    """Turn each external arc whose ends break constraints, if that satisfies all of them."""
    misfits = sketch.external and _misfits(sketch)
    if not misfits:
        return sketch
    return _turned(sketch, misfits - _misfits(_turned(sketch, misfits)))


def _is_arc(sketch: Sketch, geo: int) -> bool:
    curve = sketch.element(geo)
    return geo <= FIRST_EXTERNAL and isinstance(curve, Circle) and curve.span is not None


def _misfits(sketch: Sketch) -> set[int]:
    """The external arcs with a broken constraint on an end."""
    rows, arcs = [], []
    for row in sketch.constraints:
        ends = [geo for geo, pos in row.refs if pos in (START, END) and _is_arc(sketch, geo)]
        if ends and row.in_force:
            rows.append(row)
            arcs.append(ends)
    if not rows:
        return set()
    # Few sketches get here, so the others are read without loading numpy.
    import numpy as np

    from ..core.diagnosis import Wording, unusable_geometry
    from ..core.sketch.system import broken_constraints

    part = replace(sketch, constraints=tuple(rows))
    if part.problems or any(unusable_geometry(Wording(part))):
        return set()
    # Absurd numbers are for the diagnosis to name, not for numpy to warn about.
    with np.errstate(all="ignore"):
        return {geo for number in broken_constraints(part) for geo in arcs[number - 1]}


def _turned(sketch: Sketch, arcs: set[int]) -> Sketch:
    external = list(sketch.external)
    for index, arc in enumerate(external):
        if FIRST_EXTERNAL - index in arcs and isinstance(arc, Circle) and arc.span:
            start = (arc.span[0] + math.pi / 2) % math.tau
            external[index] = replace(arc, span=(start, start + arc.span[1] - arc.span[0]))
    return replace(sketch, external=tuple(external))
