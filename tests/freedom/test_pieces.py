"""Freedom by piece: the words, and that each of them is true in a dense null space."""

import itertools
import math
import re

import numpy as np
import pytest

from freecad_rigidity.core.diagnosis.freedom import describe_freedom
from freecad_rigidity.core.diagnosis.structure.shapes import Shapes
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.layout import Layout
from tests.builder import Builder
from tests.freedom import slow
from tests.freedom.sketches import analysed, four_bar, regular_sketches, traced


def texts(sketch):
    return [each.text for each in describe_freedom(*analysed(sketch)).freedoms]


def test_a_slot_slides_and_its_length_is_free():
    b = Builder()
    left = b.circle((5, 8), 3, (math.pi / 2, 3 * math.pi / 2))
    right = b.circle((19, 8), 3, (-math.pi / 2, math.pi / 2))
    bottom, top = b.line((5, 5), (19, 5)), b.line((19, 11), (5, 11))
    for before, after in itertools.pairwise((left, bottom, right, top, left)):
        b.add("Tangent", before, 2, after, 1)
    b.add("Equal", left, right)
    b.add("Horizontal", bottom)
    b.add("Radius", left, 3.0)
    b.add("DistanceY", left, 3, 8.0)
    assert texts(b) == ["The slot can slide along X, and its length is free."]


def plate(holes):
    b = Builder()
    b.rectangle(0, 0, 100, 40)
    b.pin(0, 1, (0, 0))
    b.add("Distance", 1, 40.0)
    return b, [b.circle((7 + 7 * n, 20), 2) for n in range(holes)]


def test_many_like_pieces_are_one_entry():
    b, holes = plate(12)
    for hole in holes:
        b.add("DistanceY", hole, 3, 20.0)
    assert texts(b) == [
        "Each of 12 holes can slide along X, and its diameter is free.",
        "The width of the rectangle is free.",
    ]


def test_equal_holes_share_their_diameter_and_follow_the_edge_that_they_are_measured_from():
    b, holes = plate(3)
    for n, hole in enumerate(holes):
        b.add("DistanceY", hole, 3, 20.0)
        b.add("DistanceX", hole, 3, 1, 1, 93.0 - 7 * n)
    for hole in holes[1:]:
        b.add("Equal", holes[0], hole)
    assert texts(b) == [
        "The width of the rectangle is free. That also affects 3 holes.",
        "The diameter of 3 holes is free.",
    ]


def test_a_square_has_one_size():
    b = Builder()
    b.rectangle(0, 0, 10, 10)
    b.pin(0, 1, (0, 0))
    b.add("Equal", 0, 1)
    assert texts(b) == ["The size of the rectangle is free."]


def test_a_hole_on_a_tether_is_not_said_to_slide():
    b = Builder()
    b.add("Distance", b.circle((0, 20), 2), 3, -1, 1, 20.0)
    assert texts(b) == ["The circle can move along a curve, and its diameter is free."]


def test_a_single_motion_of_a_linkage_keeps_its_own_words():
    assert texts(four_bar()) == ["The whole sketch can move as a linkage."]


@pytest.mark.parametrize(("is_joined", "ending"), [(False, "."), (True, " but its joints.")])
def test_an_imported_outline_is_one_entry(is_joined, ending):
    said = f"This imported or traced outline of 40 edges has no constraints{ending}"
    assert texts(traced(40, is_joined)) == [said]


@pytest.mark.parametrize(("is_profile_fixed", "start"), [(True, "Only"), (False, "Some")])
def test_free_construction_geometry_is_told_apart(is_profile_fixed, start):
    b, _ = plate(0)
    guide = b.element(Line((0, 0), (0, 70), construction=True))
    b.add("Coincident", guide, 1, 0, 1)
    b.add("Vertical", guide)
    if is_profile_fixed:
        b.add("Distance", 0, 100.0)
    last = describe_freedom(*analysed(b)).freedoms[-1]
    assert last.text.startswith(
        f"{start} construction geometry is free. Vertex10 can slide along Y"
    )
    assert (last.construction, last.elements) == (True, ("Edge5",))


class Judge:
    """Reads the claims out of a sentence, and tries each on the null space."""

    def __init__(self, words, analysis):
        self.sketch, self.shapes = words.sketch, Shapes(words)
        self.layout = Layout(analysis.system, analysis.position)
        self.null = slow.null_space(analysis.system, analysis.position)

    def geos(self, names):
        return [self.sketch.ref_of(name).geo for name in names]

    def points(self, geos):
        return [point for geo in geos for point in self.layout.points[geo]]

    def rates(self, point):
        return self.null[point] + 1j * self.null[point + 1]

    def strain(self, a, b):
        """How fast a chord grows (real) and turns (imaginary) in each motion."""
        chord = self.layout.at(b) - self.layout.at(a)
        change = self.rates(b) - self.rates(a)
        # A chord of no length can only grow.
        return change / chord * self.layout.size if self.layout.are_apart(a, b) else abs(change)

    def can(self, geos, velocity_at, *, may_slide=False):
        points = self.points(geos)
        sizes = [slot for geo in geos for slot in self.layout.sizes[geo]]
        wanted = np.array([velocity_at(self.layout.at(point)) for point in points], dtype=complex)
        wanted = np.r_[wanted.real, wanted.imag, np.zeros(len(sizes))]
        motions = self.null[[*points, *(point + 1 for point in points), *sizes]]
        if may_slide:
            slides = np.eye(3)[:, :2].repeat([len(points), len(points), len(sizes)], axis=0)
            motions = np.hstack([motions, slides])
        left = wanted - motions @ np.linalg.lstsq(motions, wanted, rcond=1e-9)[0]
        return np.abs(left).max() < 1e-4 * np.abs(wanted).max()

    def stretched(self, geos):
        lines = filter(self.layout.is_line, geos)
        return [g for g in lines if abs(self.strain(*self.layout.points[g]).real).max() > 1e-7]

    def resized(self, geos):
        return [g for g in geos if np.abs(self.null[self.layout.sizes[g]]).max(initial=0) > 1e-7]

    def bends(self, geos):
        pairs = itertools.combinations(self.points(geos), 2)
        return any(abs(self.strain(a, b).real).max() > 1e-7 for a, b in pairs)

    def skews(self, geos):
        ends = (self.layout.points[geo] for geo in geos)
        turns = np.array([self.strain(a, b).imag for a, *others in ends for b in others])
        return np.ptp(turns, axis=0).max() > 1e-7

    def has_sides(self, geos, *, are_level):
        ends = (map(self.layout.at, self.layout.points[geo]) for geo in self.stretched(geos))
        return any((abs((b - a).real) >= abs((b - a).imag)) == are_level for a, b in ends)

    def claims(self, text, geos):
        """Pairs of a claim and whether it is true of one piece."""
        size = self.layout.size
        moves = re.search(r" can ((slide|turn|move along)[^.,]*)", text)
        moves = moves[1] if moves else ""
        if "along X" in moves or "freely" in moves:
            yield "X", self.can(geos, lambda _: 1)
        if re.search("along Y|X and Y|freely", moves):
            yield "Y", self.can(geos, lambda _: 1j)
        if "turn" in moves:
            yield "turn", self.can(geos, lambda at: 1j * at / size, may_slide=True)
        free = re.search(r"(?:its|their|The) ([a-z ]+?)(?: of .*)? (?:is|are) free", text)
        is_slot = "slot" in text.partition("That also")[0]
        for name in free[1].split(" and ") if free else ():
            if name in ("diameter", "radius", "corner radius") or (name == "width" and is_slot):
                yield name, self.resized(geos)
            elif name in ("width", "height"):
                yield name, self.has_sides(geos, are_level=name == "width")
            elif name in ("length", "side length"):
                yield name, self.stretched(geos)
            else:
                yield (
                    name,
                    self.skews(geos) if name == "sweep" else self.bends(geos) or self.resized(geos),
                )
        for name, found in (("length", self.stretched), ("radi", self.resized)):
            if counted := re.search(rf"change.* the {name}\w* of (\d+|an?) ", text):
                yield name, len(found(geos)) >= int(counted[1].strip("an") or 1)
            if named := re.search(rf"change.* the {name}\w* of ((Edge\d+(, | and )?)+)", text):
                edges = self.geos(re.findall(r"Edge\d+", named[1]))
                yield name, found(edges) == edges
        if "some angles" in text:
            yield "angles", self.skews(geos)
        if "some points" in text or re.search("change.* the shapes? of", text):
            yield "shape", self.bends(geos) or self.resized(geos)
        if "no constraints" in text:
            allowed = "Coincident" * ("joints" in text) + "Horizontal Vertical" * (
                "Vertical" in text
            )
            on = [c for c in self.sketch.constraints if c.in_force and c.first.geo in geos]
            on += [c for c in self.sketch.constraints if c.in_force and c.second.geo in geos]
            yield "bare", all(c.kind.name in allowed for c in on)
        if text.startswith("Only construction"):
            profile = [g for g, each in enumerate(self.sketch.geometry) if not each.construction]
            slots = [slot for geo in profile for slot in self.layout.variables.slots_of(geo)]
            yield "construction", np.abs(self.null[slots]).max(initial=0) < 1e-6


def judged(words, analysis):
    """The claims made about a sketch, once each has been found true."""
    freedom, judge = describe_freedom(words, analysis), Judge(words, analysis)
    shared_out = sorted(index for entry in freedom.freedoms for index in entry.motions)
    assert shared_out == list(range(analysis.dof))
    for entry in freedom.freedoms:
        text, geos = entry.text, judge.geos(entry.elements)
        # The motions' own sentences have tests of their own.
        for index in entry.motions:
            text = text.replace(freedom.motions[index].text, "")
        is_each = "each of" in text.lower()
        for own in [list(shape.geos) for shape in judge.shapes.of(geos)] if is_each else [geos]:
            for claim, is_true in judge.claims(text, own):
                assert is_true, (words.sketch.name, entry.text, claim)
                yield claim


@pytest.mark.slow
def test_every_claim_about_random_sketches_is_true():
    claims = [claim for _, *found in regular_sketches(150) for claim in judged(*found)]
    assert len(claims) > 150


def test_every_claim_about_real_sketches_is_true(corpus):
    claims = []
    for row, sketch in corpus:
        if row["group"] != "unscored" and row["dof"] and not sketch.problems:
            words, analysis = analysed(sketch)
            if row["dof"] > 200:
                assert len(describe_freedom(words, analysis).freedoms) <= 4
            elif all(stress.kind == "redundant" for stress in analysis.stresses):
                claims += judged(words, analysis)
    assert len(claims) > 1000
    assert {"X", "Y", "turn", "width", "diameter", "angles", "bare", "construction"} <= set(claims)
