"""Runs inside FreeCAD: make each edit in one jump and in small steps, and compare the results.

It uses none of the diagnosis, so it can judge that.
"""

import FreeCAD
import numpy as np
import Part
import Sketcher

from freecad_rigidity import apply_repair
from freecad_rigidity.core.diagnosis import Repair
from tests.harness.drawing import _curve as curve

#: As shares of the whole edit. A step that turns anything far is taken back and shortened.
_FIRST_STEP, _LONGEST_STEP = 0.03, 0.15
_MOST_FAILURES = 3


def drawn(document, data):
    sketch = document.addObject("Sketcher::SketchObject", "Sketch")
    for kind, fields in data["external"]:
        source = document.addObject("Part::Feature", "Source")
        source.Shape = curve(kind, fields).toShape()
        sketch.addExternal(source.Name, "Vertex1" if kind == "Point" else "Edge1")
    sketch.Geometry = [curve(kind, fields) for kind, fields in data["geometry"]]
    sketch.addConstraint([Sketcher.Constraint(*arguments) for arguments in data["constraints"]])
    if data["references"]:
        apply_repair(sketch, Repair("References", make_reference=tuple(data["references"])))
    return sketch


class Gauge:
    """Measures a live sketch: its points and radii, and what has a side or a direction."""

    def __init__(self, sketch):
        self.sketch = sketch
        self._index = {}
        geometry = sketch.Geometry
        self._rounds = [geo for geo, each in enumerate(geometry) if hasattr(each, "Radius")]
        lines = [geo for geo, each in enumerate(geometry) if isinstance(each, Part.LineSegment)]
        arcs = [geo for geo in self._rounds if isinstance(geometry[geo], Part.ArcOfCircle)]
        for geo in range(len(geometry)):
            self._at(geo, 3 if geo in self._rounds else 1)
        chords = [self._ends(geo) for geo in lines + arcs]
        chords += [(self._at(geo, 3), self._at(geo, pos)) for geo in arcs for pos in (1, 2)]
        held, offsets = [], []
        for each in sketch.Constraints:
            if each.Driving and each.Type in ("Distance", "Equal", "Tangent"):
                self._add_sides(each, lines, held, offsets)
        self._chords = np.array(held + chords, dtype=int).reshape(-1, 2).T
        self._offsets = np.array(offsets, dtype=int).reshape(-1, 3).T
        self._unsigned = len(offsets) + len(held)

    def _add_sides(self, constraint, lines, held, offsets):
        refs = (constraint.First, constraint.FirstPos), (constraint.Second, constraint.SecondPos)
        straight = [geo for geo, pos in refs if not pos and (geo in lines or -2000 < geo < 0)]
        spots = [(geo, pos or 3) for geo, pos in refs if pos or geo in self._rounds]
        if constraint.Type == "Equal" or constraint.Second == -2000:
            held += [self._ends(geo) for geo in straight if geo >= 0]
        elif constraint.Type == "Distance" and constraint.SecondPos:
            held.append([self._at(*spot) for spot in spots])
        elif len(spots) == len(straight) == 1 and (
            constraint.Type == "Distance" or spots[0][1] == 3
        ):
            offsets.append((self._at(*spots[0]), *self._ends(straight[0])))

    def _at(self, geo, pos):
        return self._index.setdefault((geo, pos), len(self._index))

    def _ends(self, geo):
        return self._at(geo, 1), self._at(geo, 2)

    def places(self):
        points = [self.sketch.getPoint(*ref) for ref in self._index]
        geometry = self.sketch.Geometry if self._rounds else ()
        radii = [geometry[geo].Radius for geo in self._rounds]
        return np.array([*(complex(point.x, point.y) for point in points), *radii])

    def _sides(self, places):
        point, start, end = places[self._offsets]
        offsets = ((point - start) / (end - start)).imag * abs(end - start)
        chords = places[self._chords[1]] - places[self._chords[0]]
        return np.concatenate([offsets, chords, places[len(self._index) :]])

    def _turns(self, before, after):
        old, new = self._sides(before), self._sides(after)
        return np.where(abs(old) > 1e-6, new / old, 1.0)

    def is_near(self, before, after):
        turns = self._turns(before, after)
        return bool(np.all((turns.real > 0.85 * abs(turns)) & (abs(turns) > 1e-3)))

    def has_collapsed(self, before, after):
        """On a straight way."""
        turns = self._turns(before, after)
        return bool(np.any((turns.real < 1e-3) & (abs(turns.imag) < 1e-3)))

    def is_mirrored(self, meant, landed):
        turns = self._turns(meant, landed)[: self._unsigned]
        return bool(np.any(turns.real < -0.99 * abs(turns)))


class Editor:
    def __init__(self, sketch, size, is_rigid):
        self.sketch, self.gauge = sketch, Gauge(sketch)
        self.least, self.is_rigid = 1e-3 * size, is_rigid
        self.saved = sketch.Geometry, sketch.Constraints
        self.rest = self.gauge.places()

    def set(self, index, value, start):
        """The places after one edit from a saved state; None if FreeCAD refuses it."""
        if start:
            self.sketch.Geometry, self.sketch.Constraints = start
        try:
            self.sketch.setDatum(index, value)
        except (ValueError, RuntimeError):
            return None
        return self.gauge.places()

    def in_small_steps(self, index, factor):
        """None where something collapses or locks on the way."""
        value = self.saved[1][index].Value
        done, step, places, state = 0.0, _FIRST_STEP, self.rest, self.saved
        restore, failures = state, 0
        while done < 1:
            share = min(1.0, done + step)
            found = self.set(index, value * (1 + share * (factor - 1)), restore)
            if found is not None and self.gauge.is_near(places, found):
                done, places, restore = share, found, None
                step = min(1.5 * step, _LONGEST_STEP)
                state = self.sketch.Geometry, self.sketch.Constraints
            elif (failures := failures + 1) > _MOST_FAILURES:
                return None
            else:
                restore, step = state, step / 4
        return places

    def outcomes(self, index, factors):
        value = self.saved[1][index].Value
        nudged = self.set(index, value * 1.001, self.saved)
        # Where FreeCAD fails it is slow, so no edit goes beyond one that was out of range.
        reach = [0.0, 0.0] if nudged is None else [np.inf, np.inf]
        for factor in factors:
            outcome = "out of range"
            if abs(factor - 1) < reach[factor > 1]:
                straight = self.rest + (nudged - self.rest) * (factor - 1) / 0.001
                outcome = self._outcome(index, factor, straight)
            if outcome == "out of range":
                reach[factor > 1] = 0.0
            yield outcome

    def _outcome(self, index, factor, straight):
        landed = self.set(index, self.saved[1][index].Value * factor, self.saved)
        # A jump that turns nothing far is a small step itself.
        if landed is not None and self.gauge.is_near(self.rest, landed):
            return "kept"
        is_straight = landed is not None and abs(landed - straight).max() < 0.01 * self.least
        if is_straight and self.gauge.has_collapsed(self.rest, landed):
            return "out of range"
        return self._compared(self.in_small_steps(index, factor), landed)

    def _compared(self, meant, landed):
        if meant is None:
            return "out of range"
        if landed is None:
            return "refused"
        is_elsewhere = self.is_rigid and abs(landed - meant).max() > self.least
        return "flipped" if is_elsewhere or self.gauge.is_mirrored(meant, landed) else "kept"


def trial(document, data, factors):
    """For each dimension, what each factor does. None unless FreeCAD finds the sketch sound."""
    try:
        sketch = drawn(document, data)
    except (ValueError, RuntimeError, IndexError, TypeError):
        return None
    gauge = Gauge(sketch)
    before = gauge.places()
    if data["repair"]:
        apply_repair(sketch, Repair(**data["repair"]))
    is_sound = sketch.solve() == 0 and sketch.DoF == data["dof"]
    if not is_sound or abs(gauge.places() - before).max() > 1e-5 * data["size"]:
        return None
    editor = Editor(sketch, data["size"], not data["dof"])
    # The sides are those of the constraints that the designer wrote.
    editor.gauge, editor.rest = gauge, gauge.places()
    return [list(editor.outcomes(number - 1, factors)) for number in data["edited"]]


def main(sketches, factors):
    found = []
    for data in sketches:
        document = FreeCAD.newDocument()
        with np.errstate(all="ignore"):
            found.append(trial(document, data, factors))
        FreeCAD.closeDocument(document.Name)
    return found
