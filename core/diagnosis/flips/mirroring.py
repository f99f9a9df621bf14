"""Tell whether two solutions of the same equations are mirror images, and in what."""

import numpy as np

from ...numerics.arrays import Array
from ...numerics.batches import batches_of
from ...numerics.measures import arguments
from ...numerics.tolerances import COLLAPSED, SIGNIFICANT, TOLERANCE
from ...sketch import forms
from ...sketch.equations import Equation
from ...sketch.geometry import Circle
from ...sketch.system import SketchAnalysis
from .sides import Side, Sides
from .solver_equations import is_unsigned_angle

#: The cosine between two directions that are opposite, and between two that a short step joins.
_OPPOSITE, _NEARBY = -0.99, 0.8


class Mirroring:
    """Its methods take positions with a column for each."""

    def __init__(self, analysis: SketchAnalysis) -> None:
        self._system = system = analysis.system
        found = Sides(system)
        self.sides = [found[index] for index in range(len(found))]
        #: Lines that are parallel or square may turn round for lack of a length, which is no flip.
        self._telling = len(self.sides)
        for number, rows in system.rows_of.items():
            equation = system.equations[rows[0]]
            if is_unsigned_angle(system.sketch.constraints[number - 1], equation):
                chords = equation.slots[:4], equation.slots[4:]
                self.sides += (
                    Side(rows[0], Equation(forms.DISTANCE, c), "reverses") for c in chords
                )
        measures = [side.measure for side in self.sides]
        self._batches = batches_of(measures, range(len(measures)))
        motions = analysis.motions.as_array(len(system.free))
        self._is_settled = system.free & (np.abs(motions).max(axis=1, initial=0.0) <= TOLERANCE)
        circles = (
            geo for geo, each in enumerate(system.sketch.geometry) if isinstance(each, Circle)
        )
        self._radii = [system.variables.shapes[geo][2] for geo in circles]
        spans = {
            (int(points[i][0]), int(points[j][0]))
            for each in system.equations
            if each.form.spans
            for points in [arguments(each.form, np.array(each.slots))]
            for i, j in each.form.spans
        }
        self._tails, self._heads = np.array(sorted(spans), dtype=int).reshape(-1, 2).T
        # A singular position is solved only to the square root of the tolerance.
        is_singular = any(stress.hidden_rows for stress in analysis.stresses)
        self._least = system.size * SIGNIFICANT * (10 if is_singular else 0.1)

    def cosines(self, meant: Array, landed: Array) -> Array:
        """For each side, 1 where it is the same in both and -1 where it is the opposite."""
        cosines = np.ones((len(self.sides), meant.shape[1]))
        for form, rows, slots in self._batches:
            measure = forms.CHORD.measure if form is forms.DISTANCE else form.measure
            a, b = (measure(*arguments(form, each[slots])) for each in (meant, landed))
            if form is forms.DISTANCE:
                cosines[rows] = forms.dot(a, b) / (forms.norm(a) * forms.norm(b))
            else:
                cosines[rows] = np.where(np.abs(a) > self._least, np.sign(a * b), 1.0)
        return cosines

    def differences(self, meant: Array, landed: Array) -> Array:
        """How far each slot differs, of those that the constraints settle."""
        return np.abs(meant - landed) * self._is_settled[:, None]

    def are_flipped(self, meant: Array, landed: Array) -> Array:
        """FreeCAD throws away a solution with a negative radius."""
        is_reversed = (self.cosines(meant, landed)[: self._telling] < _OPPOSITE).any(axis=0)
        is_elsewhere = self.differences(meant, landed).max(axis=0) > self._least
        return (is_reversed | is_elsewhere) & (landed[self._radii] > 0).all(axis=0)

    def are_near(self, before: Array, after: Array) -> Array:
        """Whether a step has turned nothing far, and taken no length through zero."""
        a, b = (
            each[self._heads]
            - each[self._tails]
            + 1j * (each[self._heads + 1] - each[self._tails + 1])
            for each in (before, after)
        )
        is_point = np.abs(a) <= COLLAPSED * self._system.size
        is_kept = ((b / a).real > _NEARBY * np.abs(b / a)) | is_point
        has_sides = (self.cosines(before, after) > 0).all(axis=0)
        return is_kept.all(axis=0) & has_sides & (after[self._radii] > 0).all(axis=0)

    def turned(self, meant: Array, landed: Array) -> list[Side]:
        """The sides that differ between two single positions, the plainest first."""
        cosines = self.cosines(meant[:, None], landed[:, None])[:, 0]
        order = np.argsort(cosines.round(1), kind="stable")
        return [self.sides[index] for index in order if cosines[index] < 0]
