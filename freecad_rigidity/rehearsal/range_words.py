"""A true range in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.diagnosis import Phrasing, Style
from .bisection import LEAST_CHANGE, End


@dataclass(frozen=True)
class RangeWords(Phrasing):
    """Makes the sentences about the true range of an input that has this unit."""

    style: Style
    unit: str

    def range(self, low: End, high: End) -> str:
        """What breaks at each end, and how far the model holds where nothing does."""
        say, least = self.say, f"{LEAST_CHANGE:.1%}"
        said = {"low": self._value(low.value), "high": self._value(high.value), "least": least}
        if low.is_immediate and high.is_immediate and low.cause == high.cause:
            return say("Even a change of {least} breaks the model: {how}.", how=low.cause, **said)
        if not low.cause and not high.cause:
            return say("The model holds at the values tried, from {low} to {high}.", **said)
        if low.is_immediate:
            below = say("Even a drop of {least} breaks the model: {how}.", how=low.cause, **said)
        elif low.cause:
            below = say("Below {low}, {how}.", how=low.cause, **said)
        else:
            below = say("The model holds at the values tried down to {low}.", **said)
        if high.is_immediate:
            above = say("Even a rise of {least} breaks the model: {how}.", how=high.cause, **said)
        elif high.cause:
            above = say("Above {high}, {how}.", how=high.cause, **said)
        else:
            above = say("The model holds at the values tried up to {high}.", **said)
        return f"{below} {above}" if low.cause else f"{above} {below}"

    def idle(self, label: str, *, is_cut: bool) -> str:
        """A clause on a feature that leaves its base solid as it is."""
        if is_cut:
            return self.say("“{label}” cuts nothing", label=label)
        return self.say("“{label}” adds nothing", label=label)

    def unjudged(self, failing: Sequence[str]) -> str:
        """Say that the objects with these labels are left out of the judgement."""
        return self.say(
            "Not judged, with all that is built on it: {names}, which FreeCAD cannot recompute "
            "even without an edit.",
            names=self._labels(failing),
        )

    def fails_already(self, failing: Sequence[str]) -> str:
        """A clause on why nothing can be judged."""
        return self.say(
            "FreeCAD cannot recompute {names} even without an edit", names=self._labels(failing)
        )

    def _labels(self, labels: Sequence[str]) -> str:
        return self.join([self.say("“{label}”", label=label) for label in labels])

    def _value(self, value: float) -> str:
        if self.unit == "mm":
            return self.style.length(value)
        if self.unit == "deg":
            return self.style.angle(value)
        return f"{value + 0.0:.6g} {self.unit}".strip()
