"""A sketch part of the way through its whole repair."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...sketch.model import Sketch
from .edits import Edit


@dataclass(frozen=True)
class Draft:
    original: Sketch
    edits: tuple[Edit, ...] = ()

    def with_edits(self, later: Iterable[Edit]) -> "Draft":
        """A later edit of a constraint takes the place of an earlier one."""
        later = tuple(later)
        numbers = {number for edit in later for number in edit.numbers}
        earlier = (edit for edit in self.edits if numbers.isdisjoint(edit.numbers))
        return Draft(self.original, (*earlier, *later))

    def sketch(self) -> Sketch:
        """What the edits take away is deactivated, and keeps its number."""
        constraints = list(self.original.constraints)
        for edit in self.edits:
            for number in edit.numbers:
                constraints[number - 1] = edit.applied_to(constraints[number - 1])
            # A repair has no number by which to change these again, so they count as bound.
            constraints += (replace(each, referenced=True) for each in edit.add)
        return replace(self.original, constraints=tuple(constraints))
