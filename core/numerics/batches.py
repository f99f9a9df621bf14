"""Equations as arrays, with those of one form side by side."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .measures import Evaluable, Form, arguments


class Batch(NamedTuple):
    """Equations of one form. ``slots`` has a column for each."""

    form: Form
    rows: Array
    slots: Array

    def errors(self, position: Array, values: Array) -> Array:
        form, numbers = self.form, position[self.slots]
        if form.coefficients:
            return np.dot(form.coefficients, numbers) - values[self.rows]
        errors = form.measure(*arguments(form, numbers)) - values[self.rows]
        return errors - math.tau * np.rint(errors / math.tau) if form.periodic else errors


def batches_of(equations: Sequence[Evaluable], rows: Iterable[int]) -> list[Batch]:
    by_form = defaultdict(list)
    for row in rows:
        by_form[equations[row].form].append(row)
    batches = []
    for form, members in by_form.items():
        slots = np.fromiter(chain.from_iterable([equations[row].slots for row in members]), int)
        batches.append(Batch(form, np.array(members), slots.reshape(len(members), -1).T))
    return batches


class Table(NamedTuple):
    """All rows of some equations."""

    batches: list[Batch]
    values: Array
    #: Whether each row's value is a dimension's.
    is_dimension: Array

    @classmethod
    def of(cls, equations: Sequence[Evaluable]) -> "Table":
        values = np.array([equation.value for equation in equations], dtype=float)
        is_dimension = np.array([equation.gain != 0 for equation in equations], dtype=bool)
        return cls(batches_of(equations, range(len(equations))), values, is_dimension)
