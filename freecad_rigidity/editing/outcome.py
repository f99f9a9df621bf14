"""What edits did to the model, or will do, as plain data."""

from dataclasses import dataclass, field
from typing import Literal

from ..core.assembly.model import Transform

#: What a sketch's ``solve()`` returns other than 0.
SOLVER_FAILED = -1
REDUNDANT = -2
CONFLICTING = -3
OVER_CONSTRAINED = -4
MALFORMED = -5
#: The same by the first line of the error that a sketch has after a failed recompute.
SOLVER_CODES = {
    "Solving the sketch failed": SOLVER_FAILED,
    "Sketch with redundant constraints": REDUNDANT,
    "Sketch with conflicting constraints": CONFLICTING,
    "Over-constrained sketch": OVER_CONSTRAINED,
    "Sketch with malformed constraints": MALFORMED,
}
#: In millimetres or degrees. Less would be written in nanometres, which look like millimetres.
LEAST_SHOWN = 0.001

#: ``skipped``: something that it is built on has failed.
State = Literal["unchanged", "changed", "failed", "skipped"]
Damage = Literal["", "split", "vanished", "invalid"]


@dataclass(frozen=True)
class Effect:
    """What became of one object that is edited, or built on one that is."""

    name: str
    label: str
    state: State
    #: It bore FreeCAD's error mark before the edit.
    had_failed: bool = False
    #: It was waiting for a recompute before the edit.
    was_stale: bool = False
    #: FreeCAD's words for a failure.
    error: str = ""
    #: How much its volume grew, as a share of the old one.
    growth: float = 0.0
    #: It had a solid or a surface before the edit, or held one as a container or a link does.
    had_faces: bool = False
    #: It had only edges or points, bore no error mark, and is not itself edited.
    had_outline: bool = False
    #: If nothing but its placement has changed: by how many millimetres, and degrees.
    shifted: float = 0.0
    turned: float = 0.0
    #: It is a body, or no solid is built on it.
    is_finished: bool = False
    #: How many solids it has afterwards.
    solids: int = 0
    #: What happened to its solid, if that shows in a finished one.
    damage: Damage = ""
    #: Its properties that lost a face, edge or vertex, or jumped to another.
    lost: tuple[str, ...] = ()
    #: It is a sketch, and a line of it points the opposite way or a probe found a mirror solution.
    has_flipped: bool = False
    #: A rehearsal found that a recompute without the edit does the same.
    is_in_control: bool = False
    #: The edit does not reach it, but lets through a recompute that a faulty sketch held up.
    was_held_up: bool = False

    @property
    def has_only_moved(self) -> bool:
        return bool(self.shifted or self.turned)

    @property
    def fails_anew(self) -> bool:
        return self.state == "failed" and not self.had_failed

    @property
    def is_broken(self) -> bool:
        """Whether it fails anew, has lost a reference, has flipped or has a damaged solid."""
        return self.fails_anew or self.has_flipped or bool(self.lost or self.damage)

    @property
    def is_harmed(self) -> bool:
        """Whether it is broken, or a shape that it had has changed or moved."""
        return self.is_broken or (self.state == "changed" and (self.had_faces or self.had_outline))


@dataclass(frozen=True)
class Outcome:
    """What edits did to sketches and assemblies, and to the objects that are built on them."""

    #: What ``solve()`` returns for the first edited sketch or assembly that fails, else 0.
    solver_code: int
    #: How far the geometry of an edited sketch moved at most, in millimetres.
    moved: float
    #: In the order of recomputing. None if no recompute was asked for, or the document skips them.
    effects: tuple[Effect, ...] | None = None
    #: FreeCAD's words, if a sketch is solved and still cannot be recomputed.
    error: str = ""
    #: The effects on the edited sketches themselves.
    edited: tuple[Effect, ...] = ()
    #: The furthest that the origin of an assembly's part went, in millimetres.
    shifted: float = 0.0
    #: The most that any part turned, in degrees.
    turned: float = 0.0
    #: The labels of the parts that moved.
    moved_parts: tuple[str, ...] = ()
    #: Their internal names and new placements.
    placements: tuple[tuple[str, Transform], ...] = field(default=(), repr=False)
    #: The labels of the joints that do not hold after FreeCAD's solve, whatever that returned.
    unmet: tuple[str, ...] = ()
    #: Those of them that held before.
    newly_unmet: tuple[str, ...] = ()

    #: The edits were made on a copy. Only then are the following fields filled in.
    is_rehearsal: bool = False
    #: Why the edits cannot be made.
    refusal: str = ""
    #: How many degrees of freedom the edited sketches and assemblies gained.
    freedom_gained: int = 0
    #: The parts move in the same way in a recompute without the edit.
    parts_move_in_control: bool = False
    #: On request, the name of each finished solid that changed, and its BREP in global coordinates.
    previews: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    @property
    def all_effects(self) -> tuple[Effect, ...]:
        """The effects on the edited sketches, and then on what is built on them."""
        return self.edited + (self.effects or ())

    @property
    def first_broken(self) -> Effect | None:
        """The first object that is broken, which others may merely follow."""
        return next((each for each in self.all_effects if each.is_broken), None)

    @property
    def breaks_model(self) -> bool:
        """Whether an object is broken, or a joint that held does not."""
        return bool(self.first_broken or self.newly_unmet)

    @property
    def is_harmless(self) -> bool:
        """Whether each shape is known to stay as and where it was, with nothing broken or freed."""
        if self.effects is None or self.solver_code == SOLVER_FAILED:
            return False
        has_changed = self.moved_parts or any(each.is_harmed for each in self.all_effects)
        return not (has_changed or self.breaks_model or self.freedom_gained)

    @property
    def leaves_failing(self) -> bool:
        """Whether an edited sketch or assembly fails afterwards, or another object fails anew."""
        fails_anew = any(each.fails_anew for each in self.all_effects)
        return bool(self.solver_code or self.error or fails_anew)

    @property
    def rank(self) -> tuple[float, ...]:
        """A key that sorts outcomes from best to worst. Noise does not tell two apart."""
        faults = self.refusal, self.breaks_model, self.leaves_failing, not self.is_harmless
        growths = (abs(each.growth) for each in self.all_effects if each.is_finished)
        sizes = max(growths, default=0.0), self.shifted, self.turned, self.moved
        rounded = (round(size / LEAST_SHOWN) for size in sizes)
        return *map(bool, faults), len(self.with_state("failed")), self.freedom_gained, *rounded

    @property
    def has_failure(self) -> bool:
        """Whether the solver, the sketch's recompute or an object built on it fails."""
        return self.solver_code == SOLVER_FAILED or bool(self.error or self.with_state("failed"))

    @property
    def needs_attention(self) -> bool:
        """Whether the solver still objects, or something has visibly moved, changed or broken."""
        has_moved = self.moved >= LEAST_SHOWN or self.moved_parts
        has_changed = self.with_state("changed") or self.breaks_model
        return bool(self.solver_code or has_moved or has_changed)

    def with_state(self, state: State) -> list[Effect]:
        """The effects that have this state. The last comes first, as it is the finished part."""
        return [each for each in reversed(self.effects or ()) if each.state == state]


@dataclass(frozen=True)
class AssemblyOutcome(Outcome):
    """The outcome if only assemblies are edited. ``moved`` is the same as ``shifted``."""

    @property
    def needs_attention(self) -> bool:
        """Whether the solver fails, a part has moved, or a joint does not hold or is broken."""
        return bool(self.solver_code or self.moved_parts or self.unmet or self.breaks_model)
