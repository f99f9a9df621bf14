"""The part of a preview that takes time, which joins the rest once it is worked out."""

from collections.abc import Callable
from typing import Generic, TypeVar

from .session import Session
from .stage import Stage
from .worker import Progress

T = TypeVar("T")


class LateDrawing(Generic[T]):
    def __init__(self, session: Session, stage: Stage, work: Callable[[Progress], T]) -> None:
        self._session = session
        self._stage = stage
        self._work = work
        self._result: T | None = None
        self._is_asked = False

    def get(self) -> T | None:
        """None at first. That starts the work, and the stage redraws when it is done."""
        if not self._is_asked:
            self._is_asked = True
            self._session.ask(self._work, self._take, self._miss)
        return self._result

    def _take(self, result: T) -> None:
        self._result = result
        self._stage.redraw()

    def _miss(self) -> None:
        self._is_asked = False
