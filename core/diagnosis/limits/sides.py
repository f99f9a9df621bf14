"""What Sketcher's unsigned constraints leave unsaid: the side, or the way a length runs."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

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


def sides(system: System) -> Iterator[Side]:
    constraints = system.sketch.constraints
    for number, rows in system.rows_of.items():
        constraint = constraints[number - 1]
        if constraint.kind not in _UNSIGNED or constraint.orientation:
            continue
        row = rows[0]
        form, slots, _, _, gain, _ = system.equations[row]
        if form is forms.DISTANCE:
            yield Side(row, Equation(form, slots), "reverses")
        elif form is forms.EQUAL_LENGTH:
            yield Side(row, Equation(forms.DISTANCE, slots[:4]), "reverses")
            yield Side(row, Equation(forms.DISTANCE, slots[4:]), "reverses")
        elif form is forms.LINE_GAP:
            yield Side(row, Equation(forms.OFFSET, slots[:2] + slots[3:]), "crosses line")
        elif form is forms.OUTER_GAP:
            yield Side(row, Equation(forms.DISTANCE, slots[:2] + slots[3:5]), "reverses")
        elif form is forms.INNER_GAP and gain:
            yield Side(row, Equation(forms.DIFFERENCE, (slots[5], slots[2])), "crosses circle")
        elif form is forms.OFFSET and gain:
            yield Side(row, Equation(form, slots), "crosses line")
        elif form in (forms.DIFFERENCE, forms.OFF_CIRCLE) and gain:
            yield Side(row, Equation(form, slots), "crosses circle")
