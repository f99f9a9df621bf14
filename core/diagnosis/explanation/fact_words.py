"""The fact of a step in a designer's words, with the values that it has in the sketch."""

import cmath
import math

from ...numerics.tolerances import NEW_ROW
from ...sketch.model import CENTRE, ORIGIN, Ref
from ...sketch.sentences import strung
from ..structure.shapes import Shapes
from ..words.wording import Wording
from .deduction import Fact
from .derivation import Derivation
from .proof import ProofStep
from .quantities import Chord, Measure, measures_in, unit_axis

#: A length within so many of the solver's tolerances is zero, as a sum of equations adds them up.
_ZERO_TOLERANCES = 10


class FactWords:
    """Words for the fact of one step."""

    def __init__(
        self, words: Wording, shapes: Shapes, derivation: Derivation, step: ProofStep
    ) -> None:
        self._words = words
        self._shapes = shapes
        self._quantities = derivation.quantities
        self._layout = derivation.quantities.layout
        self._frame = derivation.frame if step.is_framed else None
        find = derivation.quantities.joints.find
        self._named_as = {find(point): point for point in reversed(step.subjects)}

    def clause(self, fact: Fact) -> str:
        """The clause that states a fact, such as "Edge3 is 60 mm long"."""
        if fact.kind == "direction":
            return self._words.join([self._direction(chord) for chord in fact.chords])
        if fact.kind == "offset":
            length = self._single_measure(Measure("length", 1.0, fact.chords[0]))
            return self._words.join([length, self._direction(fact.chords[0])])
        if fact.kind == "rigid":
            return self._rigid(fact.chords)
        if fact.kind == "regular":
            edges = sorted(filter(None, map(self._quantities.edge_of, fact.chords)))
            sides = self._words.join_all(map(self._words.element, edges))
            return self._words.say("{edges} form a regular polygon", edges=sides)
        if fact.kind == "alike":
            return self._alike(fact)
        found = measures_in(self._quantities, fact.functionals[0])
        if len(found) == 1:
            return self._single_measure(found[0])
        if found[0].kind == "direction":
            one, other = found
            return self._angle(_chord(one), _chord(other), one.factor * other.factor < 0)
        return self._equation(found)

    def _point(self, point: int) -> str:
        """The name of a merged point, as the step's reasons call it."""
        ref = self._layout.variables.refs[self._named_as.get(point, point)]
        return self._words.point(ref or ORIGIN)

    def _ends(self, chord: Chord) -> list[Ref]:
        """The two vertices of a chord, as a constraint first named them."""
        return [self._layout.variables.refs[end] or ORIGIN for end in self._quantities.ends[chord]]

    def _arc_along(self, chord: Chord) -> Ref | None:
        """The arc of which a chord is a radius, or None."""
        a, b = self._ends(chord)
        return Ref(a.geo) if a.geo == b.geo and (a.pos == CENTRE) != (b.pos == CENTRE) else None

    def _line(self, chord: Chord) -> str:
        """The name of a chord: an edge, a radius of an arc, or "the line from A to B"."""
        words, quantities = self._words, self._quantities
        if edge := quantities.edge_of(chord):
            return words.element(edge)
        a, b = self._ends(chord)
        if arc := self._arc_along(chord):
            rim = words.element(b if a.pos == CENTRE else a)
            return words.say("the radius of {arc} at {point}", arc=words.element(arc), point=rim)
        return words.say("the line from {a} to {b}", a=words.point(a), b=words.point(b))

    def _direction(self, chord: Chord) -> str:
        """The clause for a chord's direction, measured from the frame or else from the X axis."""
        words, line = self._words, self._line(chord)
        if self._frame:
            return self._angle(chord, self._frame, True)
        angle = cmath.phase(self._quantities.vector(chord)) % math.pi
        if abs(math.sin(angle)) < NEW_ROW:
            return words.say("{line} is horizontal", line=line)
        if abs(math.cos(angle)) < NEW_ROW:
            return words.say("{line} is vertical", line=line)
        return words.say(
            "{line} runs at {angle} to the X axis", line=line, angle=words.angle(angle)
        )

    def _angle(self, one: Chord, other: Chord, turn_alike: bool) -> str:
        """The clause for two chords that turn together, or else as mirror images."""
        words, vector = self._words, self._quantities.vector
        said = {"a": self._line(one), "b": self._line(other)}
        if not turn_alike:
            return words.say("{a} and {b} slope as mirror images", **said)
        angle = abs(math.remainder(cmath.phase(vector(one) / vector(other)), math.pi))
        if angle < NEW_ROW:
            if set(one) & set(other):
                return words.say("{a} is in line with {b}", **said)
            return words.say("{a} is parallel to {b}", **said)
        if math.pi / 2 - angle < NEW_ROW:
            return words.say("{a} is perpendicular to {b}", **said)
        return words.say("{a} meets {b} at {value}", value=words.angle(angle), **said)

    def _alike(self, fact: Fact) -> str:
        """The clause for two chords whose angle and ratio of lengths are fixed."""
        words, (one, other) = self._words, fact.chords
        turn = self._angle(one, other, sum(fact.functionals[1].values()) < 1)
        ratio = abs(self._quantities.vector(one) / self._quantities.vector(other))
        if abs(ratio - 1) < NEW_ROW:
            return words.say("{angle}, and they are equally long", angle=turn)
        return words.say(
            "{angle}, and the first is {ratio} times as long", angle=turn, ratio=f"{ratio:.3g}"
        )

    def _rigid(self, chords: tuple[Chord, ...]) -> str:
        """The clause that some chords are rigid, by their shape's name or else their corners."""
        words = self._words
        edges = [edge.geo for edge in map(self._quantities.edge_of, chords) if edge]
        shapes = self._shapes.of(edges)
        if len(shapes) == 1 and set(shapes[0].geos) == set(edges):
            return words.say("{shape} is rigid", shape=self._shapes.name(shapes[0]))
        corners = dict.fromkeys(point for chord in chords for point in chord)
        return words.say(
            "{points} form one rigid piece", points=words.join_all(map(self._point, corners))
        )

    def _axis_words(self, axis: complex) -> str:
        """The words for a direction of measuring, such as "in X" or "along Edge3"."""
        words, quantities = self._words, self._quantities
        if not self._frame and min(abs(axis.real), abs(axis.imag)) < NEW_ROW:
            return words.say("in X") if abs(axis.imag) < NEW_ROW else words.say("in Y")
        chords = [self._frame] if self._frame else []
        chords += sorted(quantities.ends, key=lambda chord: quantities.edge_of(chord) is None)
        for chord in chords:
            ratio = unit_axis(quantities.vector(chord)) / axis
            if abs(ratio.imag) < NEW_ROW:
                return words.say("along {line}", line=self._line(chord))
            if abs(ratio.real) < NEW_ROW:
                return words.say("square to {line}", line=self._line(chord))
        angle = words.angle(cmath.phase(axis) % math.pi)
        return words.say("in the direction of {angle}", angle=angle)

    def _value(self, measure: Measure) -> float:
        """The millimetres that a measure has in the sketch, without its factor."""
        at, slots = self._layout.at, measure.slots
        if measure.kind == "radius":
            return self._layout.values[slots[0]]
        if measure.kind == "length":
            return abs(at(slots[1]) - at(slots[0]))
        if measure.kind == "midway":
            return ((at(slots[0]) - (at(slots[1]) + at(slots[2])) / 2) / measure.axis).real
        start = at(slots[0]) if measure.kind == "span" else 0
        return ((at(slots[-1]) - start) / measure.axis).real

    def _is_zero(self, length: float) -> bool:
        return abs(length) <= _ZERO_TOLERANCES * self._layout.system.tolerance

    def _edge_along(self, measure: Measure) -> str | None:
        """The name of the edge between a measure's two points, or None."""
        chord = _chord(measure)
        is_edge = chord in self._quantities.ends and self._quantities.edge_of(chord)
        return self._line(chord) if is_edge else None

    def _arc(self, measure: Measure) -> str:
        """The name of the circle or arc whose radius a measure is."""
        return self._words.element(self._layout.variables.refs[measure.slots[0]] or ORIGIN)

    def _single_measure(self, measure: Measure) -> str:
        """The clause that gives one measure's value, such as "Edge2 has a radius of 4 mm"."""
        words, kind = self._words, measure.kind
        if kind == "direction":
            return self._direction(_chord(measure))
        value = self._value(measure)
        said = {"value": words.length(abs(value))}
        if kind == "radius":
            return words.say("{a} has a radius of {value}", a=self._arc(measure), **said)
        said |= dict(zip("abc", map(self._point, measure.slots), strict=False))
        edge = self._edge_along(measure) if kind in ("length", "span") else None
        if kind == "length":
            if edge:
                return words.say("{edge} is {value} long", edge=edge, **said)
            return words.say("{a} is {value} from {b}", **said)
        said["way"] = self._axis_words(measure.axis)
        if kind == "coordinate" and not self._frame and measure.axis in (1, 1j):
            return words.say(
                "{a} is at X = {signed}" if measure.axis == 1 else "{a} is at Y = {signed}",
                signed=words.length(value),
                **said,
            )
        if kind == "coordinate":
            return words.say("{a} stays at {signed} {way}", signed=words.length(value), **said)
        if kind == "midway":
            if self._is_zero(value):
                return words.say("{a} is midway between {b} and {c} {way}", **said)
            return words.say("{a} is {value} from the middle of {b} and {c} {way}", **said)
        if self._is_zero(value) and not self._frame and abs(measure.axis.real) < NEW_ROW:
            return words.say("{a} and {b} are level", **said)
        if self._is_zero(value) and not self._frame and abs(measure.axis.imag) < NEW_ROW:
            return words.say("{a} and {b} are one above the other", **said)
        if edge:
            return words.say("{edge} spans {value} {way}", edge=edge, **said)
        return words.say("{a} is {value} from {b} {way}", **said)

    def _noun(self, measure: Measure) -> str:
        """The name of a measure, such as "the length of Edge3"."""
        words = self._words
        if measure.kind == "radius":
            return words.say("the radius of {edge}", edge=self._arc(measure))
        said = dict(zip("ab", map(self._point, measure.slots), strict=False))
        if measure.kind == "coordinate":
            return words.say("the place of {a} {way}", way=self._axis_words(measure.axis), **said)
        edge = self._edge_along(measure)
        if measure.kind == "length":
            if arc := self._arc_along(_chord(measure)):
                return words.say("the radius of {edge}", edge=words.element(arc))
            if edge:
                return words.say("the length of {edge}", edge=edge)
            return words.say("the distance from {a} to {b}", **said)
        if edge:
            return words.say(
                "the span of {edge} {way}", edge=edge, way=self._axis_words(measure.axis)
            )
        return words.say(
            "the distance from {a} to {b} {way}", way=self._axis_words(measure.axis), **said
        )

    def _equation(self, measures: list[Measure]) -> str:
        """The clause that several measures add up to a value, or to each other."""
        words = self._words
        least = min(abs(each.factor) for each in measures)
        total = sum(each.factor * self._value(each) for each in measures) / least
        a, b, *_ = measures
        if (
            len(measures) == 2
            and a.kind == b.kind == "coordinate"
            and abs(a.factor - b.factor) < NEW_ROW
            and a.axis == b.axis
        ):
            return words.say(
                "the middle of {a} and {b} stays at {value} {way}",
                a=self._point(a.slots[0]),
                b=self._point(b.slots[0]),
                value=words.length((self._value(a) + self._value(b)) / 2),
                way=self._axis_words(a.axis),
            )
        sides: tuple[list[str], list[str]] = [], []
        for each in measures:
            # A span is named without its sign.
            is_backwards = each.kind == "span" and self._value(each) < 0
            sides[(each.factor < 0) != is_backwards].append(
                self._multiple(abs(each.factor) / least, each)
            )
        left, right = sides if total >= 0 or self._is_zero(total) else sides[::-1]
        left, right = (left, right) if left else (right, left)
        said = {
            "left": self._sum(left),
            "right": self._sum(right),
            "value": words.length(abs(total)),
        }
        if not right:
            signed = words.length(total if left is sides[0] else -total)
            return words.say("{left} comes to {signed}", signed=signed, **said)
        if self._is_zero(total):
            return words.say("{left} equals {right}", **said)
        return words.say("{left} exceeds {right} by {value}", **said)

    def _multiple(self, factor: float, measure: Measure) -> str:
        """The name of a multiple of a measure, such as "twice the radius of Edge2"."""
        words, noun = self._words, self._noun(measure)
        if abs(factor - 1) < NEW_ROW:
            return noun
        if abs(factor - 2) < NEW_ROW:
            return words.say("twice {measure}", measure=noun)
        return words.say("{factor} times {measure}", factor=f"{factor:.4g}", measure=noun)

    def _sum(self, terms: list[str]) -> str:
        return strung(terms, self._words.say(" plus "))


def _chord(measure: Measure) -> Chord:
    """The chord between a measure's points."""
    return min(measure.slots), max(measure.slots)
