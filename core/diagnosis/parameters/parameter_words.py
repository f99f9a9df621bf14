"""The sentences about inputs."""

import math
from collections.abc import Iterator

from ...sketch.formulas import Variable
from ...sketch.sentences import strung
from ..ranges import Limit
from ..words.wording import Wording
from .amounts import ANGLE, LENGTH, Amount, FormulaError
from .driven_sketch import amount_of
from .network import Network
from .sweeping import InputRange

#: An input that rests on a limit of these kinds has gone too far already.
_FATAL = ("collapse", "infinite")


def written(words: Wording, like: Amount, value: float) -> str:
    """A value as text, in the unit of the amount ``like``."""
    if like.powers == LENGTH:
        return words.style.length(value)
    if like.powers == ANGLE:
        return words.style.angle(value)
    digits = max(4, len(f"{abs(value):.0f}") + 2)
    return f"{value + 0.0:.{digits}g} {like.unit}".strip()


def _limit_text(words: Wording, network: Network, source: Variable, limit: Limit) -> str:
    """A limit's value, with the sketch that sets it and what happens there. Empty for no bound."""
    if not math.isfinite(limit.value):
        return ""
    value = written(words, amount_of(network, source), limit.value)
    if limit.sketch is None:
        return value
    said = {"value": value, "sketch": network.label_of(limit.sketch), "event": limit.phrase}
    if source.domain == "whole":
        return words.say("{value} (beyond that, in {sketch}, {event})", **said)
    return words.say("{value} (in {sketch}, {event})", **said)


def parameter_text(words: Wording, network: Network, found: InputRange) -> str:
    """All that is said of an input: its range, its flips, and what was not followed."""
    parts = [_range_text(words, network, found), *_flip_texts(words, network, found)]
    if found.is_followed:
        parts.append(
            words.say("That is for the sketches alone.")
            if len(found.sketches) > 1
            else words.say("That is for the sketch alone.")
        )
    if found.unfollowed:
        parts.append(words.say("Not followed: {gaps}.", gaps=strung(found.unfollowed, "; ")))
    return strung(parts)


def _flip_texts(words: Wording, network: Network, found: InputRange) -> Iterator[str]:
    """A sentence for each side on which a single edit of the input flips a sketch."""
    amount = amount_of(network, found.source)
    for flip in found.flips:
        if flip.sketch is not None:
            # The threshold is known only to a few per cent of the edit.
            digits = 1 - math.floor(math.log10(abs(flip.value - amount.value) or 1.0))
            value = written(words, amount, round(flip.value, digits))
            said = {"value": value, "sketch": network.label_of(flip.sketch)}
            if flip.value < amount.value:
                yield words.say("A jump below about {value} flips {sketch}.", **said)
            else:
                yield words.say("A jump above about {value} flips {sketch}.", **said)


def _range_text(words: Wording, network: Network, found: InputRange) -> str:
    """The sentence that gives an input's value and its limits."""
    source, low, high = found.source, found.low, found.high
    amount = amount_of(network, source)
    said = {
        "name": network.label(source),
        "value": written(words, amount, amount.value),
        "low": _limit_text(words, network, source, low),
        "high": _limit_text(words, network, source, high),
    }
    if not found.sketches:
        return words.say("{name} is {value}.", **said)
    if not found.is_followed:
        return words.say("{name} is {value}, and its range is not known.", **said)
    is_whole = source.domain == "whole"
    if is_whole and (text := _whole_text(words, found, amount.value, said)):
        return text
    fatal = () if is_whole else _FATAL
    if low.value == high.value:
        return words.say("{name} cannot change alone from {low}.", **said)
    if amount.value > high.value or (amount.value == high.value and high.condition in fatal):
        return words.say("{name} is {value}, but must be below {high}.", **said)
    if amount.value < low.value or (amount.value == low.value and low.condition in fatal):
        return words.say("{name} is {value}, but must be above {low}.", **said)
    if said["low"] and said["high"]:
        return words.say("{name} is {value} and can go from {low} to {high}.", **said)
    if said["low"]:
        return words.say("{name} is {value} and must stay above {low}.", **said)
    if said["high"]:
        return words.say("{name} is {value} and must stay below {high}.", **said)
    return words.say("{name} is {value}, and small steps meet no limit.", **said)


def _whole_text(words: Wording, found: InputRange, value: float, said: dict[str, str]) -> str:
    """The sentence for an integer, whose limits hold themselves. Empty if the usual one serves."""
    if value > found.high.value:
        return words.say("{name} is {value}, but must be at most {high}.", **said)
    if value < found.low.value:
        return words.say("{name} is {value}, but must be at least {low}.", **said)
    if said["low"] and not said["high"]:
        return words.say("{name} is {value} and can go down to {low}.", **said)
    if said["high"] and not said["low"]:
        return words.say("{name} is {value} and can go up to {high}.", **said)
    return ""


def failure_text(words: Wording, failure: object) -> str:
    """Why a dimension's expression cannot be followed."""
    if isinstance(failure, Amount):
        return words.say("it waits for a recompute")
    if not isinstance(failure, FormulaError):
        return words.say("its expression gives no number")
    said = {"culprit": failure.culprit[:80]}
    return {
        "elsewhere": words.say("“{culprit}” lies in another document", **said),
        "unstored": words.say("“{culprit}” is no number that the document stores", **said),
        "circle": words.say("“{culprit}” depends on itself", **said),
        "unknown": words.say("“{culprit}” is not understood without FreeCAD", **said),
        "text": words.say("“{culprit}” is text where a number is needed", **said),
        "refused": words.say("FreeCAD says “{culprit}”", **said),
        "units": words.say("the units in its expression do not match"),
        "size": words.say("its expression is too large"),
    }.get(failure.cause) or words.say("its expression has no value")
