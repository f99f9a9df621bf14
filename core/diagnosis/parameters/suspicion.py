"""Quick tests of whether a sketch's expressions may be at fault, made without following them."""

from dataclasses import replace

import numpy as np

from ...sketch.geometry import Unknown
from ...sketch.model import Sketch
from ...sketch.system import broken_constraints
from ..inputs import unusable_geometry
from ..words.wording import Wording

_UNCONCERNED = Unknown("")


def may_blame_formulas(sketch: Sketch) -> bool:
    """Whether the diagnosis may read ``sketch.formulas``, which take long to gather live."""
    is_zero = any(each.expression and not each.value for each in sketch.constraints)
    if is_zero or is_reference_read(sketch) or any(unusable_geometry(Wording(sketch))):
        return True
    with np.errstate(all="ignore"):
        return is_input_unmet(sketch)


def is_reference_read(sketch: Sketch) -> bool:
    return any(each.referenced and not each.driving for each in sketch.constraints)


def is_input_unmet(sketch: Sketch) -> bool:
    """FreeCAD keeps the last drawing that it solved, so an input that it meets is innocent."""
    bound = tuple(each for each in sketch.constraints if each.expression)
    geos = {ref.geo for each in bound for ref in each.refs}
    geometry = (each if geo in geos else _UNCONCERNED for geo, each in enumerate(sketch.geometry))
    part = replace(sketch, geometry=tuple(geometry), constraints=bound)
    return bool(bound and broken_constraints(part))
