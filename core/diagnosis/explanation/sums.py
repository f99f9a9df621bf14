"""Dimensions in a chain, whose dependency is a plain sum such as 90 − 14 − 62."""

from typing import NamedTuple

from ...dependence.verdicts import Stress
from ...numerics.tolerances import STILL
from ...sketch.kinds import record
from ...sketch.system import SketchAnalysis
from ..words.wording import Wording

_MOST_TERMS = 6


class Sum(NamedTuple):
    constraints: list[int]
    text: str
    #: In millimetres.
    total: float


def as_sum(words: Wording, analysis: SketchAnalysis, stress: Stress, number: int) -> Sum | None:
    """How the other lengths of a stress add up to the length ``number``, if they simply do."""
    here, constraints = analysis.here, words.sketch.constraints
    slopes = {}
    for row, share in stress.shares.items():
        equation, owner = here.evaluator.equations[row], analysis.system.owners[row]
        if owner and record(constraints[owner - 1]).is_dimension:
            slopes[owner] = share * float(here.weights[row]) * equation.gain
    are_lengths = all(record(constraints[owner - 1]).is_length for owner in slopes)
    own = slopes.pop(number, 0.0)
    if stress.is_out_of_reach or not (are_lengths and own and 2 <= len(slopes) <= _MOST_TERMS):
        return None
    if any(abs(abs(slope / own) - 1) > STILL for slope in slopes.values()):
        return None

    value = constraints[number - 1].value
    sign = -1 if value < 0 else 1
    terms = {
        n: -sign * round(slope / own) * constraints[n - 1].value for n, slope in slopes.items()
    }
    total = sum(terms.values())
    # External geometry can add a length that no dimension shows.
    expected = abs(value) + sign * here.mismatch(stress.shares) / own
    if total < 0 or abs(total - expected) > analysis.system.tolerance:
        return None
    order = sorted(terms, key=lambda n: (terms[n] < 0, n))
    text = " ".join(f"{'−' if terms[n] < 0 else '+'} {words.length(abs(terms[n]))}" for n in order)
    return Sum(order, text[2:], total)
