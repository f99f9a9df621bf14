"""Moves in the incidence model: drag a point or line, or force a point onto a line."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from ...incidence import Collapse, Drawing, GaveUp, Immovable, IncidenceError, Movement, is_theorem
from ...incidence.forcing import EXACT, force_incidence, misfit
from ...incidence.homogeneous import SAME, Triple, checked, cross, onto, separation
from ...incidence.peeling import apart_in
from ...incidence.plan import fixed_by
from ...sketch.geometry import Circle, Geometry, Line, Point, Vec
from ...sketch.incidences import DIRECTION, Incidences, incidences_of, is_point, vertex_or_edge
from ...sketch.model import START, Constraint, Kind, Ref, Sketch
from ...sketch.system import broken_constraints
from ..report import NewConstraint
from ..words.incidence_names import element_names, object_name
from ..words.wording import Wording

Reason = Literal[
    "fixed",
    "collapse",
    "constraints",
    "unsupported",
    "unsolved",
    "infinite",
    "impossible",
    "redundant",
]


@dataclass(frozen=True)
class Refusal:
    """Why nothing was moved, with the elements and constraints to point at."""

    reason: Reason
    text: str
    elements: tuple[str, ...] = ()
    constraints: tuple[int, ...] = ()


@dataclass(frozen=True)
class Forced:
    """A sketch in which a vertex was brought onto a line."""

    #: The moved geometry, with the new constraint last in its list.
    sketch: Sketch
    constraint: NewConstraint


def unread(words: Wording) -> str:
    """The sentence for a sketch that cannot be moved because part of it was not read."""
    problem = words.sketch.problems[0]
    return words.say("Part of the sketch could not be read: {problem}", problem=problem)


def unsolved(words: Wording) -> str:
    """The sentence for a sketch that cannot be moved because it misses its constraints."""
    return words.say("The sketch does not meet its constraints yet. Solve or mend it first.")


class ConstructedDrag:
    """A drag in a figure of points and lines, which moves only what is built on the dragged one."""

    def __init__(self, words: Wording, ref: Ref) -> None:
        self._ref = ref
        self._selection = selection = _Selection(words, ref)
        self._refusal = selection.obstacle()
        if self._refusal is None:
            found = selection.found
            self._item = found.object_of[ref]
            self._drawing = Drawing(found.configuration, found.positions)
            self._movement = Movement(self._drawing, self._item, found.held, gentle=True)

    def to(self, position: Vec) -> Sketch | Refusal:
        """The sketch with the point at a position, or the line through it."""
        if self._refusal is not None:
            return self._refusal
        try:
            drawing = self._movement.step(self._drawing, self._target(position))
        except IncidenceError as error:
            return self._selection.refusal_for(error)
        moved = self._selection.sketch_of(drawing)
        if isinstance(moved, Sketch):
            self._drawing = drawing
        return moved

    def _target(self, position: Vec) -> Triple:
        """Where the dragged point or line should go, in homogeneous coordinates.

        A line turns about its pivot if it has one, and else shifts.
        """
        cursor = checked(self._selection.found.frame.point(position), is_point=True)
        if is_point(self._ref):
            return cursor
        positions, pivot = self._drawing.positions, self._movement.pivot
        if pivot is not None and separation(positions[pivot], cursor) > SAME:
            return cross(positions[pivot], cursor)
        return onto(positions[self._item], cursor, is_point=False)


def force(words: Wording, point: Ref, line: Ref) -> Forced | Refusal:
    """Move the sketch until a vertex lies on a line, and give the constraint that keeps it so."""
    point, line = vertex_or_edge(words.sketch, point), vertex_or_edge(words.sketch, line)
    selection = _Selection(words, point, line)
    if not is_point(point) or is_point(line):
        return selection.refuse("unsupported", words.say("Choose one point and one straight line."))
    if refusal := selection.obstacle():
        return refusal
    found = selection.found
    pair = found.object_of[point], found.object_of[line]
    if _is_implied(found, *pair):
        text = words.say(
            "{point} already lies on {line} wherever you drag the rest, so it needs no constraint.",
            point=words.element(point),
            line=words.element(line),
        )
        return selection.refuse("redundant", text)
    overlooked = _overlooked_lines(found, *pair)
    try:
        positions = force_incidence(
            found.configuration, found.positions, *pair, found.held, overlooked
        )
    except IncidenceError as error:
        return selection.refusal_for(error)
    moved = selection.sketch_of(Drawing(found.configuration, positions))
    if isinstance(moved, Refusal):
        return moved
    constraints = (*moved.constraints, Constraint(Kind.PointOnObject, point, line))
    arguments = "PointOnObject", point.geo, point.pos, line.geo
    return Forced(replace(moved, constraints=constraints), arguments)


def _overlooked_lines(found: Incidences, point: Ref, line: Ref) -> set[Hashable]:
    """The lines onto which forcing may lay a whole edge without that counting as a collapse.

    Those are the held lines, and the target line if an edge at the point is parallel to it.
    """
    graph = found.configuration.neighbours
    lines = set(found.held.intersection(found.configuration.lines))
    ways = [item for item in graph[line] if found.members[item][0].pos == DIRECTION]
    if any(edge in graph[way] for way in ways for edge in graph[point]):
        lines.add(line)
    return lines


def _is_implied(found: Incidences, point: Ref, line: Ref) -> bool:
    """Whether a point lies on a line in every drawing: by a constraint, fixing or a theorem."""
    if (point, line) in found.constraints:
        return True
    if misfit(found.positions, [(point, line)]) < SAME:
        if {point, line} <= fixed_by(
            found.configuration.neighbours, found.held, apart_in(found.positions)
        ):
            return True
        with suppress(GaveUp):
            return is_theorem(found.configuration, point, line)
    return False


class _Selection:
    """A sketch and the elements picked in it: turns drawings and errors back into its terms."""

    def __init__(self, words: Wording, *picked: Ref) -> None:
        self._words, self._picked = words, picked
        self.found = incidences_of(words.sketch)
        # Incidences hold by construction, so only other constraints are worth checking.
        self._watched = set(self.found.others)
        if self._watched:
            self._watched -= set(broken_constraints(words.sketch))

    def obstacle(self) -> Refusal | None:
        """Why the picked elements cannot be moved in the incidence model, if they cannot."""
        say = self._words.say
        if self._words.sketch.problems:
            return self.refuse("unsupported", unread(self._words))
        if any(ref not in self.found.object_of or ref.pos < 0 for ref in self._picked):
            return self.refuse("unsupported", say("Only points and straight lines can be moved."))
        if not self.found.solved:
            return self.refuse("unsolved", unsolved(self._words))
        return None

    def refuse(self, reason: Reason, text: str) -> Refusal:
        return Refusal(reason, text, tuple(map(self._words.element, self._picked)))

    def fixed(self) -> Refusal:
        """The refusal for elements that held geometry keeps in place."""
        text = self._words.say(
            "{elements} cannot move that way: the axes, curves and external or blocked geometry "
            "stay where they are.",
            elements=self._words.elements(self._picked),
        )
        return self.refuse("fixed", text)

    def refusal_for(self, error: IncidenceError) -> Refusal:
        """The refusal that explains an error of the incidence model."""
        words, found = self._words, self.found
        if isinstance(error, Immovable):
            return self.fixed()
        if isinstance(error, Collapse):
            first, second = (object_name(words, found, item) for item in error.objects)
            text = words.say(
                "The figure would collapse: {first} and {second} would coincide.",
                first=first,
                second=second,
            )
            return Refusal("collapse", text, element_names(words, found, *error.objects))
        text = words.say("No nearby position was found in which every point stays on its lines.")
        return self.refuse("impossible", text)

    def sketch_of(self, drawing: Drawing) -> Sketch | Refusal:
        """The sketch that a drawing shows, unless a point is at infinity or a constraint breaks."""
        words, found = self._words, self.found
        geometry = list(words.sketch.geometry)
        for item in found.configuration.points:
            vertices = [ref for ref in found.members[item] if min(ref) >= 0]
            if not vertices or separation(drawing.positions[item], found.positions[item]) < EXACT:
                continue
            at = drawing.cartesian(item)
            if at is None:
                name = object_name(words, found, item)
                text = words.say("{point} would run off to infinity.", point=name)
                return Refusal("infinite", text, element_names(words, found, item))
            for geo, pos in vertices:
                geometry[geo] = _with_vertex(geometry[geo], pos, found.frame.millimetres(at))
        moved = replace(words.sketch, geometry=tuple(geometry))
        if self._watched and (broken := sorted(self._watched & set(broken_constraints(moved)))):
            text = words.say(
                "That would break {constraints}.", constraints=words.constraints(broken)
            )
            return Refusal("constraints", text, constraints=tuple(broken))
        return moved


def _with_vertex(element: Geometry, pos: int, at: Vec) -> Geometry:
    """An element with one of its vertices in another place."""
    if isinstance(element, Line):
        return replace(element, start=at) if pos == START else replace(element, end=at)
    if isinstance(element, Circle):
        return replace(element, centre=at)
    assert isinstance(element, Point), "the vertices of other curves are held"
    return replace(element, at=at)
