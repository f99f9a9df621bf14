"""What Sketcher's unsigned constraints leave unsaid: the side, or the way a length runs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.model import Kind
from ...sketch.system import System


class Side(NamedTuple):
    """A measure whose negative would satisfy a row just as well."""

    row: int
    measure: Equation
    #: What the change of sign looks like.
    look: Literal["reverses", "crosses line", "crosses circle"]


_UNSIGNED = frozenset({Kind.Distance, Kind.Equal, Kind.Tangent})
_ALWAYS_SIDED = forms.DISTANCE, forms.EQUAL_LENGTH, forms.LINE_GAP, forms.OUTER_GAP
_SIDED_AS_DIMENSIONS = forms.INNER_GAP, forms.OFFSET, forms.DIFFERENCE, forms.OFF_CIRCLE


def sides(system: System) -> list[Side]:
    return list(_sides(system))


def _sides(system: System) -> Iterator[Side]:
    evaluator, constraints = system.evaluator, system.sketch.constraints
    always = [evaluator.of_form(form)[0] for form in _ALWAYS_SIDED]
    maybe = np.concatenate([evaluator.of_form(form)[0] for form in _SIDED_AS_DIMENSIONS])
    for row in np.sort(np.concatenate([*always, maybe[evaluator.is_dimension[maybe]]])).tolist():
        form, slots, _, _, _, owner = system.equations[row]
        constraint = constraints[owner - 1]
        if constraint.kind not in _UNSIGNED or constraint.orientation:
            continue
        if form is forms.DISTANCE:
            yield Side(row, Equation(form, slots), "reverses")
        elif form is forms.EQUAL_LENGTH:
            yield Side(row, Equation(forms.DISTANCE, slots[:4]), "reverses")
            yield Side(row, Equation(forms.DISTANCE, slots[4:]), "reverses")
        elif form is forms.LINE_GAP:
            yield Side(row, Equation(forms.OFFSET, slots[:2] + slots[3:]), "crosses line")
        elif form is forms.OUTER_GAP:
            yield Side(row, Equation(forms.DISTANCE, slots[:2] + slots[3:5]), "reverses")
        elif form is forms.INNER_GAP:
            yield Side(row, Equation(forms.DIFFERENCE, (slots[5], slots[2])), "crosses circle")
        elif form is forms.OFFSET:
            yield Side(row, Equation(form, slots), "crosses line")
        else:
            yield Side(row, Equation(form, slots), "crosses circle")
