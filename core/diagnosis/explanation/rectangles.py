"""The width, height and diagonal of a rectangle, where a dimension is one of them."""

import math

from ...numerics.tolerances import SIGNIFICANT, STILL
from ...sketch.geometry import Line
from ...sketch.kinds import record
from ...sketch.model import END, START, Ref
from ...sketch.outline import location
from ..structure.shapes import Shapes
from ..words.wording import Wording


def rectangle_size(
    words: Wording, shapes: Shapes, number: int, *, is_claim: bool = False, is_named: bool = False
) -> str | None:
    """Such as "the rectangle is 60 mm wide". A claim on a side names its own edge instead.

    ``is_named`` says that the clause before has named this rectangle.
    """
    sketch = words.sketch
    dimension = sketch.constraints[number - 1]
    refs = dimension.refs
    if record(dimension).measures not in ("distance", "coordinate") or min(refs).geo < 0:
        return None
    found = shapes.of(ref.geo for ref in refs)
    if len(found) != 1 or found[0].kind != "rectangle":
        return None
    if len(refs) == 1 and not refs[0].pos:
        refs = Ref(refs[0].geo, START), Ref(refs[0].geo, END)
    ends = [complex(*at) for ref in refs if ref.pos and (at := location(sketch, ref))]
    if len(ends) != 2:
        return None
    sides = [sketch.geometry[geo] for geo in found[0].geos]
    longest = max(math.dist(side.start, side.end) for side in sides if isinstance(side, Line))
    chord = ends[1] - ends[0]
    name = words.say("it") if is_named else shapes.name(found[0])
    said = {"shape": name, "value": words.length(abs(dimension.value))}
    if abs(chord) > (1 + STILL) * longest:
        is_diagonal = record(dimension).measures == "distance"
        return words.say("the diagonal of {shape} is {value}", **said) if is_diagonal else None
    if is_claim or abs(abs(chord) - abs(dimension.value)) > SIGNIFICANT * abs(chord):
        return None
    if abs(chord.imag) < STILL * longest:
        return words.say("{shape} is {value} wide", **said)
    return (
        words.say("{shape} is {value} high", **said) if abs(chord.real) < STILL * longest else None
    )
