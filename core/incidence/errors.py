"""The ways in which a search or a movement is refused."""

from collections.abc import Hashable


class IncidenceError(Exception):
    """A well-formed request that cannot be met. Nothing was changed."""


class GaveUp(IncidenceError):
    """A bounded search ended without an answer. A solution may still exist."""


class NotRealisable(IncidenceError):
    """It is proved that no drawing in the real plane keeps the points and the lines distinct."""


class Immovable(IncidenceError):
    """The held objects leave no room for the movement."""


class Collapse(IncidenceError):
    """The two distinct points, or two distinct lines, in ``objects`` would become one."""

    def __init__(self, first: Hashable, second: Hashable) -> None:
        super().__init__(first, second)
        self.objects = first, second

    def __str__(self) -> str:
        return "{!r} and {!r} would coincide".format(*self.objects)
