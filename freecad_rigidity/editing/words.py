"""What edits did to the model, or will do, in words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..core.diagnosis import Style
from .outcome import (
    LEAST_SHOWN,
    MALFORMED,
    REDUNDANT,
    SOLVER_FAILED,
    AssemblyOutcome,
    Effect,
    Outcome,
)

#: A longer list ends in "and 3 more".
_MOST_NAMED = 4
#: A smaller change of volume would be written as 0.0%.
_LEAST_GROWTH = 0.0005


def outcome_text(outcome: Outcome, style: Style | None = None) -> str:
    """A few lines on what moved, failed and changed, in the language and units of ``style``.

    For a rehearsal they tell what will happen, the worst first.
    """
    writer = _Writer(style or Style())
    if outcome.is_rehearsal:
        return "\n".join(writer.rehearsal_lines(outcome))
    is_assembly = isinstance(outcome, AssemblyOutcome)
    lines = writer.assembly_lines(outcome) if is_assembly else writer.sketch_lines(outcome)
    others = [each for each in outcome.all_effects if each.is_broken and not each.fails_anew]
    return "\n".join([*lines, *(f"{writer.breakage(each)}." for each in others[:1])])


def breakage_text(outcome: Outcome, style: Style | None = None) -> str:
    """A clause on where the model first breaks, such as "“Pad” fails". Empty if it does not."""
    writer = _Writer(style or Style())
    if effect := outcome.first_broken:
        return writer.breakage(effect)
    if outcome.newly_unmet:
        return writer.say("“{label}” does not hold", label=outcome.newly_unmet[0])
    return ""


def _foremost(effects: Sequence[Effect]) -> list[Effect]:
    """The effects worth naming: on finished solids and outlines, where there are such."""
    solids = [each for each in effects if each.had_faces]
    solids = [each for each in solids if each.is_finished] or solids
    outlines = [each for each in effects if each.is_finished and not each.had_faces]
    return solids + outlines or list(effects)


@dataclass(frozen=True)
class _Writer:
    """Writes the sentences about an outcome in one language and system of units."""

    style: Style

    def say(self, template: str, **values: object) -> str:
        """Translate a template, and fill it in."""
        return self.style.translate(template).format(**values)

    def sketch_lines(self, outcome: Outcome) -> Iterator[str]:
        """How far the sketch moved, what the solver says, and what became of the features."""
        say, way = self.say, self.style.length(max(outcome.moved, LEAST_SHOWN))
        if len(outcome.edited) > 1 and outcome.moved:
            yield say("Applied. The sketches moved by up to {way}.", way=way)
        elif len(outcome.edited) > 1:
            yield say("Applied. Nothing moved in the sketches.")
        elif outcome.moved >= LEAST_SHOWN:
            yield say("Applied. The sketch moved by up to {way}.", way=way)
        elif outcome.moved:
            yield say("Applied. The sketch moved by less than {way}.", way=way)
        else:
            yield say("Applied. Nothing moved in the sketch.")
        if outcome.solver_code:
            yield {
                SOLVER_FAILED: say("FreeCAD’s solver fails on the sketch."),
                REDUNDANT: say("FreeCAD still reports redundant constraints."),
                MALFORMED: say("FreeCAD still reports malformed constraints."),
            }.get(outcome.solver_code, say("FreeCAD still reports conflicting constraints."))
        if outcome.error:
            yield say("FreeCAD cannot recompute the sketch: {error}", error=outcome.error)
        if outcome.effects is None:
            yield say("Nothing was recomputed, as this document skips recomputes.")
        else:
            yield from self._failures(outcome)
            yield from self._successes(outcome)

    def assembly_lines(self, outcome: Outcome) -> Iterator[str]:
        """Which parts moved and how far, and which joints do not hold."""
        say, names = self.say, self._labels(outcome.moved_parts)
        way = self.style.length(max(outcome.moved, LEAST_SHOWN))
        turn = self.style.angle(outcome.turned)
        if not outcome.moved_parts:
            yield say("Applied. No part moved.")
        elif outcome.turned < LEAST_SHOWN:
            yield say("Applied. {names} moved by up to {way}.", names=names, way=way)
        elif outcome.moved < LEAST_SHOWN:
            yield say("Applied. {names} turned by up to {turn}.", names=names, turn=turn)
        else:
            yield say(
                "Applied. {names} moved by up to {way} and {turn}.", names=names, way=way, turn=turn
            )
        if outcome.solver_code:
            yield say("FreeCAD’s solver fails on the assembly.")
        if outcome.unmet:
            yield say("Not met after FreeCAD’s solve: {names}.", names=self._labels(outcome.unmet))
        else:
            yield say("No joint is left unmet.")

    def rehearsal_lines(self, outcome: Outcome) -> Iterator[str]:
        """What will break, fail, change and move."""
        say = self.say
        if outcome.refusal:
            yield say("It cannot be applied: {reason}.", reason=outcome.refusal.rstrip("."))
            return
        if outcome.breaks_model:
            yield say("It will break the model: {how}.", how=breakage_text(outcome, self.style))
        if outcome.solver_code or outcome.error:
            yield {
                0: say("FreeCAD will not recompute the sketch: {error}", error=outcome.error),
                SOLVER_FAILED: say("FreeCAD’s solver will fail."),
                REDUNDANT: say("FreeCAD will report redundant constraints."),
                MALFORMED: say("FreeCAD will report malformed constraints."),
            }.get(outcome.solver_code, say("FreeCAD will report conflicting constraints."))
        if failing := [each for each in outcome.with_state("failed") if each.had_failed]:
            yield say("{names} will still fail.", names=self._names(failing))
        if outcome.unmet and outcome.unmet != outcome.newly_unmet[:1]:
            yield say("{names} will not hold.", names=self._labels(outcome.unmet))
        yield from self._coming_changes(outcome)
        harmed = [each for each in outcome.all_effects if each.is_harmed]
        in_control = [each.is_in_control for each in harmed]
        if outcome.moved_parts:
            in_control.append(outcome.parts_move_in_control)
        if in_control and all(in_control):
            yield say("A recompute without any edit does that too.")

    def _coming_changes(self, outcome: Outcome) -> Iterator[str]:
        """Lines on the solids that will change or work again, on movement and on freedom."""
        say = self.say
        harmed = [each for each in outcome.with_state("changed") if each.is_harmed]
        changed = _foremost([each for each in harmed if not each.has_only_moved])
        moved = _foremost([each for each in harmed if each.has_only_moved])
        built = outcome.with_state("changed") + outcome.with_state("unchanged")
        if changed:
            yield say("{names} will change.", names=self._names(changed))
        if moved:
            shift, turn = max(e.shifted for e in moved), max(e.turned for e in moved)
            yield self._coming_move(self._names(moved), shift, turn)
        if held := [each.label for each in changed + moved if each.was_held_up]:
            yield say(
                "The repair only lets through a recompute of {names} that the faulty sketch "
                "held up.",
                names=self._labels(held),
            )
        if cured := [each.label for each in built if each.had_failed]:
            yield say("{names} will work again.", names=self._labels(cured))
        if outcome.moved_parts:
            names = self._labels(outcome.moved_parts)
            yield self._coming_move(names, outcome.shifted, outcome.turned)
        if outcome.edited and outcome.moved >= LEAST_SHOWN:
            way = self.style.length(outcome.moved)
            if len(outcome.edited) > 1:
                yield say("The sketches will move by up to {way}.", way=way)
            else:
                yield say("The sketch will move by up to {way}.", way=way)
        if outcome.freedom_gained:
            yield say("Degrees of freedom gained: {count}.", count=outcome.freedom_gained)
        if outcome.is_harmless and isinstance(outcome, AssemblyOutcome):
            yield say("No part will move.")
        elif outcome.is_harmless and not any(e.solids and not e.had_faces for e in built):
            yield say("No solid will change.")
        elif outcome.is_harmless:
            yield say("No existing solid will change.")

    def _coming_move(self, names: str, shifted: float, turned: float) -> str:
        if turned >= LEAST_SHOWN > shifted:
            turn = self.style.angle(turned)
            return self.say("{names} will turn by up to {turn}.", names=names, turn=turn)
        way = self.style.length(max(shifted, LEAST_SHOWN))
        return self.say("{names} will move by up to {way}.", names=names, way=way)

    def breakage(self, effect: Effect) -> str:
        """A clause on how an object is broken. A lost reference is the cause of the rest."""
        say, label = self.say, effect.label
        if effect.lost:
            return {
                "ExternalGeometry": say("“{label}” loses external geometry", label=label),
                "AttachmentSupport": say("“{label}” loses its attachment", label=label),
                "Support": say("“{label}” loses its attachment", label=label),
            }.get(effect.lost[0], say("“{label}” loses a face, edge or vertex", label=label))
        if effect.fails_anew:
            error = effect.error.strip().partition("\n")[0].rstrip(".")
            return say("“{label}” fails ({error})", label=label, error=error)
        return {
            "split": say("“{label}” falls into {count} pieces", label=label, count=effect.solids),
            "vanished": say("“{label}” leaves no solid", label=label),
            "invalid": say("“{label}” gives an invalid solid", label=label),
        }.get(effect.damage, say("“{label}” flips", label=label))

    def _failures(self, outcome: Outcome) -> Iterator[str]:
        """Lines on the objects that fail, and on those that were therefore skipped."""
        say, failed = self.say, outcome.with_state("failed")
        for each in failed[:_MOST_NAMED]:
            if each.had_failed:
                text = say("“{label}” fails, as it did before.", label=each.label)
            else:
                text = say("“{label}” fails now.", label=each.label)
            error = each.error.strip().partition("\n")[0]
            yield say("{failure} FreeCAD says: {error}", failure=text, error=error)
        if others := failed[_MOST_NAMED:]:
            yield say("Also failed: {names}.", names=self._names(others))
        if skipped := outcome.with_state("skipped"):
            yield say("Therefore not recomputed: {names}.", names=self._names(skipped))

    def _successes(self, outcome: Outcome) -> Iterator[str]:
        """Lines on the objects that work again, have changed or are unchanged."""
        say = self.say
        changed, unchanged = outcome.with_state("changed"), outcome.with_state("unchanged")
        cured = [each for each in changed + unchanged if each.had_failed]
        if len(cured) > 1:
            yield say("These work again: {names}.", names=self._names(cured))
        elif cured:
            yield say("{name} works again.", name=self._names(cured))
        if others := [e for e in changed if not e.had_failed and not e.has_only_moved]:
            yield say("Changed: {names}.", names=self._names(others))
        if others := [each for each in changed if each.has_only_moved]:
            yield say("Moved: {names}.", names=self._names(others))
        if others := [each for each in unchanged if not each.had_failed]:
            yield say("Unchanged: {names}.", names=self._names(others))
        surprises = changed + [each for each in outcome.with_state("failed") if not each.had_failed]
        # What follows a failed feature is always out of date.
        if not outcome.moved and not cured and any(each.was_stale for each in surprises):
            yield say("A recompute was due already, which may be the cause.")
        if not outcome.effects:
            yield say("No solid is built on it.")

    def _names(self, effects: Sequence[Effect]) -> str:
        """The objects' labels as a short list, each with its change of volume."""
        return self._short_list([self._name(each.label, each.growth) for each in effects])

    def _labels(self, labels: Sequence[str]) -> str:
        return self._short_list([self._name(label) for label in labels])

    def _name(self, label: str, growth: float = 0.0) -> str:
        """A label in quotes, with any relative change of volume: 0.05 reads +5.0%."""
        if abs(growth) < _LEAST_GROWTH:
            return self.say("“{label}”", label=label)
        percent = f"{growth:+.1%}".replace("-", "\N{MINUS SIGN}")
        return self.say("“{label}” (volume {growth})", label=label, growth=percent)

    def _short_list(self, names: Sequence[str]) -> str:
        """The first few names, and a count of the others."""
        named = ", ".join(names[:_MOST_NAMED])
        if others := names[_MOST_NAMED:]:
            return self.say("{names} and {count} more", names=named, count=len(others))
        return named
