"""All that this layer needs to know of a sketch, an assembly or any other subject."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from ..numerics.arrays import Array, Combination
from ..numerics.evaluation import Evaluator
from .linearisation import Linearisation

#: The owner of a row that belongs to an element itself, such as "an arc's end is on it".
NO_CONSTRAINT = 0


class ConstraintSystem(Protocol):
    """Equations that belong to constraints, numbered from 1, on elements that have ids.

    Every free slot holds a length, so that the Jacobian is the same at every scale.
    """

    evaluator: Evaluator
    #: The position that the user sees.
    drawn: Array
    #: The subject's extent, and what rounding leaves of a residual, in millimetres.
    size: float
    rounding: float
    #: The loosest of ``tolerances``.
    tolerance: float
    #: The number of each row's constraint, or ``NO_CONSTRAINT``.
    owners: list[int]
    #: The rows of each constraint that has any, in the order of the rows.
    rows_of: dict[int, range]
    #: The rows that hold each element together, where it has any.
    own_rows: dict[int, range]

    @property
    def tolerances(self) -> Array:
        """Within how many millimetres each row counts as met."""

    @property
    def held(self) -> Sequence[tuple[int, int]]:
        """Pairs of an element and a slot that stays, as far as the rows leave it free."""

    def elements_of(self, constraint: int) -> list[int]:
        """The movable elements that a constraint acts on."""

    def element_sizes(self, position: Array) -> tuple[Array, Array]:
        """The ids and sizes of the elements that no solution may shrink to nothing."""

    def known_stresses(self, here: Linearisation) -> Mapping[int, Combination]:
        """Stresses that need no shortening, where all rows hold.

        Each stands in for the fundamental stress of one row, and with the others they are a basis.
        """
        return {}

    def stationary_rows(self, position: Array) -> Iterable[int]:
        """The rows that have no gradient at this position, although they have one nearby."""
        return ()

    def can_always_hold(self, constraints: Iterable[int]) -> bool:
        """Whether it is plain, with no solving, that some constraints have a solution."""
        return False

    def constraints_of(self, rows: Iterable[int]) -> frozenset[int]:
        """The numbers of the constraints that these rows belong to."""
        return frozenset(map(self.owners.__getitem__, rows)) - {NO_CONSTRAINT}

    def rows_under(self, constraints: Iterable[int]) -> list[int]:
        """The rows of some constraints, and those that hold their elements together."""
        numbers = list(constraints)
        elements = {element for number in numbers for element in self.elements_of(number)}
        rows = [row for element in elements for row in self.own_rows.get(element, ())]
        return sorted(rows + [row for number in numbers for row in self.rows_of.get(number, ())])

    def tolerance_of(self, rows: Iterable[int]) -> float:
        """Within this, some rows agree."""
        return float(self.tolerances[list(rows)].min(initial=self.tolerance))
