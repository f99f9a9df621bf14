"""What a change did to the model, in words."""

from collections.abc import Iterator, Sequence

from .language import length, say
from .outcome import MALFORMED, REDUNDANT, SOLVER_FAILED, Effect, Outcome, State

_MOST_NAMED = 4
_LEAST_GROWTH = 0.0005
#: Less would be written in nanometres, which the eye takes for millimetres.
_LEAST_MOVE_MM = 0.001


def has_failure(outcome: Outcome) -> bool:
    is_unsolved = outcome.solver_code == SOLVER_FAILED
    return is_unsolved or bool(outcome.error or _in_state(outcome.effects or (), "failed"))


def needs_a_look(outcome: Outcome) -> bool:
    has_moved = outcome.moved >= _LEAST_MOVE_MM
    return bool(outcome.solver_code or has_moved or _in_state(outcome.effects or (), "changed"))


def outcome_text(outcome: Outcome) -> str:
    if outcome.moved >= _LEAST_MOVE_MM:
        lines = [say("Applied. The sketch moved by up to {way}.", way=length(outcome.moved))]
    elif outcome.moved:
        lines = [say("Applied. The sketch moved by less than {way}.", way=length(_LEAST_MOVE_MM))]
    else:
        lines = [say("Applied. Nothing moved in the sketch.")]
    if outcome.solver_code:
        lines.append(_solver_text(outcome.solver_code))
    if outcome.error:
        lines.append(say("FreeCAD cannot recompute the sketch: {error}", error=outcome.error))
    if outcome.effects is None:
        lines.append(say("Nothing was recomputed, as this document skips recomputes."))
    else:
        lines += _failures(outcome.effects)
        lines += _results(outcome.effects, outcome.moved)
    return "\n".join(lines)


def _solver_text(code: int) -> str:
    return {
        SOLVER_FAILED: say("FreeCAD’s solver fails on the sketch."),
        REDUNDANT: say("FreeCAD still reports redundant constraints."),
        MALFORMED: say("FreeCAD still reports malformed constraints."),
    }.get(code, say("FreeCAD still reports conflicting constraints."))


def _failures(effects: Sequence[Effect]) -> Iterator[str]:
    failed = _in_state(effects, "failed")
    for each in failed[:_MOST_NAMED]:
        if each.had_failed:
            text = say("“{label}” fails, as it did before.", label=each.label)
        else:
            text = say("“{label}” fails now.", label=each.label)
        error = each.error.strip().partition("\n")[0]
        yield say("{failure} FreeCAD says: {error}", failure=text, error=error)
    if others := failed[_MOST_NAMED:]:
        yield say("Also failed: {names}.", names=_names(others))
    if skipped := _in_state(effects, "skipped"):
        yield say("Therefore not recomputed: {names}.", names=_names(skipped))


def _results(effects: Sequence[Effect], moved: float) -> Iterator[str]:
    changed = _in_state(effects, "changed")
    unchanged = _in_state(effects, "unchanged")
    cured = [each for each in changed + unchanged if each.had_failed]
    if len(cured) > 1:
        yield say("These work again: {names}.", names=_names(cured))
    elif cured:
        yield say("{name} works again.", name=_name(cured[0]))
    if others := [each for each in changed if not each.had_failed]:
        yield say("Changed: {names}.", names=_names(others))
    if others := [each for each in unchanged if not each.had_failed]:
        yield say("Unchanged: {names}.", names=_names(others))
    surprises = changed + [each for each in _in_state(effects, "failed") if not each.had_failed]
    # What follows a failed feature is always out of date.
    if not moved and not cured and any(each.was_stale for each in surprises):
        yield say("A recompute was due already, which may be the cause.")
    if not effects:
        yield say("No solid is built on it.")


def _in_state(effects: Sequence[Effect], state: State) -> list[Effect]:
    """The last first, as that is the finished part."""
    return [each for each in reversed(effects) if each.state == state]


def _names(effects: Sequence[Effect]) -> str:
    named = ", ".join(map(_name, effects[:_MOST_NAMED]))
    if others := effects[_MOST_NAMED:]:
        return say("{names} and {count} more", names=named, count=len(others))
    return named


def _name(effect: Effect) -> str:
    if abs(effect.growth) < _LEAST_GROWTH:
        return say("“{label}”", label=effect.label)
    growth = f"{effect.growth:+.1%}".replace("-", "\N{MINUS SIGN}")
    return say("“{label}” (volume {growth})", label=effect.label, growth=growth)
