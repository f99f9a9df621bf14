"""A change that a button offers, and what its rehearsal means for that button."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any

from ...core.assembly.model import Assembly
from ...core.diagnosis import Sketch
from ...editing import Edit, Outcome, outcome_text
from ..documents import Address
from ..language import say
from .meshing import Mesh
from .snapshots import STYLE, snapshot_of


@dataclass(frozen=True, eq=False)
class Change:
    """Edits of one document, to be made as one undo step."""

    #: The name of the undo step.
    name: str
    edits: Sequence[Edit]
    #: Each edited sketch or assembly, as it was when the edits were worked out.
    planned: Mapping[Address, Sketch | Assembly]
    #: Marks of the edits, in the coordinates of the first subject.
    drawing: Callable[[], Sequence[Any]] = tuple
    #: It is not meant to mend all that the solver objects to.
    leaves_faults: bool = False
    #: It mends the last known cause of a feature's failure.
    should_build: bool = False

    @property
    def address(self) -> Address:
        """The first subject."""
        return next(iter(self.planned))

    def is_current(self) -> bool:
        """Whether each subject is still as planned."""
        return all(at.live and snapshot_of(at)[0] == was for at, was in self.planned.items())


@dataclass(frozen=True)
class Rehearsal:
    """What a change did on a copy of the document."""

    outcome: Outcome | None = None
    #: Why there is no outcome, as a clause.
    error: str = ""
    meshes: Sequence[Mesh] = ()
    #: The seconds that each solve and recompute took, with the label of its object.
    steps: Sequence[tuple[float, str]] = ()


class Verdict(Enum):
    """What a rehearsal allows. Only a harmless change is applied without a question."""

    HARMLESS = auto()
    #: A solid or a part changes, or freedom is gained.
    ALTERS = auto()
    #: The model breaks, or FreeCAD still fails where the change was to mend it.
    FAILS = auto()
    REFUSED = auto()
    #: The rehearsal gave no answer.
    UNKNOWN = auto()


def verdict_on(change: Change, rehearsal: Rehearsal) -> Verdict:
    if (outcome := rehearsal.outcome) is None:
        return Verdict.UNKNOWN
    if outcome.refusal:
        return Verdict.REFUSED
    still_fails = outcome.leaves_failing and not change.leaves_faults
    if outcome.breaks_model or still_fails or (change.should_build and outcome.has_failure):
        return Verdict.FAILS
    return Verdict.HARMLESS if outcome.is_harmless else Verdict.ALTERS


def forecast_text(change: Change, rehearsal: Rehearsal) -> str:
    """A few lines on what a change will do to the part, the worst first."""
    if (outcome := rehearsal.outcome) is None:
        return say(
            "Its effect on the solids is unknown. It could not be tried on a copy: {cause}.",
            cause=rehearsal.error.rstrip("."),
        )
    if outcome.refusal:
        # The button says that it is refused, and one line has room only for the cause.
        return outcome.refusal[0].upper() + outcome.refusal[1:].rstrip(".") + "."
    if outcome.leaves_failing and verdict_on(change, rehearsal) is Verdict.HARMLESS:
        text = outcome_text(replace(outcome, solver_code=0, error=""), STYLE)
        return "\n".join([text, say("Other faults remain.")])
    return outcome_text(outcome, STYLE)


def changed_in_rehearsal(rehearsal: Rehearsal) -> set[str]:
    """The names of the objects that the rehearsal broke, reshaped or moved.

    Apply must recompute them. Those that a recompute without the edit changes alike are left out.
    """
    effects = rehearsal.outcome.all_effects if rehearsal.outcome else ()
    return {each.name for each in effects if each.is_harmed and not each.is_in_control}


def harm_to_come(rehearsal: Rehearsal, applied: Outcome) -> list[str]:
    """A line on an object that Apply has spared and a later recompute will not, if any."""
    done = {each.name for each in applied.all_effects if each.is_harmed}
    foreseen = rehearsal.outcome.all_effects if rehearsal.outcome else ()
    coming = [each for each in foreseen if each.is_harmed and each.name not in done]
    if broken := [each.label for each in coming if each.is_broken]:
        return [say("But “{label}” will break at the next recompute.", label=broken[0])]
    if coming:
        return [say("But “{label}” will change at the next recompute.", label=coming[-1].label)]
    return []
