"""What a change did to an assembly, in words."""

from collections.abc import Sequence

from .. import colours
from ..language import angle, length, say
from .editing import AssemblyOutcome

_MOST_NAMED = 4
#: Less would be written in nanometres, which the eye takes for millimetres.
_LEAST_SHOWN = 0.001


def aftermath_colour(outcome: AssemblyOutcome) -> str:
    if outcome.solver_code:
        return colours.PURPLE
    return colours.YELLOW if outcome.moved_parts or outcome.unmet else colours.SKY


def aftermath_text(outcome: AssemblyOutcome) -> str:
    lines = [_movement(outcome)]
    if outcome.solver_code:
        lines.append(say("FreeCAD’s solver fails on the assembly."))
    if outcome.unmet:
        lines.append(say("Not met after FreeCAD’s solve: {names}.", names=_listed(outcome.unmet)))
    else:
        lines.append(say("No joint is left unmet."))
    return "\n".join(lines)


def _movement(outcome: AssemblyOutcome) -> str:
    if not outcome.moved_parts:
        return say("Applied. No part moved.")
    names = _listed(outcome.moved_parts)
    way, turn = length(max(outcome.moved, _LEAST_SHOWN)), angle(outcome.turned)
    if outcome.turned < _LEAST_SHOWN:
        return say("Applied. {names} moved by up to {way}.", names=names, way=way)
    if outcome.moved < _LEAST_SHOWN:
        return say("Applied. {names} turned by up to {turn}.", names=names, turn=turn)
    return say("Applied. {names} moved by up to {way} and {turn}.", names=names, way=way, turn=turn)


def _listed(labels: Sequence[str]) -> str:
    named = ", ".join(say("“{label}”", label=each) for each in labels[:_MOST_NAMED])
    if others := labels[_MOST_NAMED:]:
        return say("{names} and {count} more", names=named, count=len(others))
    return named
