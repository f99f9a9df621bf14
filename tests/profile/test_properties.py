"""Each fast search against a slow twin from its definition, and repairs on random drawings."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from random import Random

import numpy as np
import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import repaired
from freecad_rigidity.core.diagnosis.profile.box_tree import overlapping
from freecad_rigidity.core.diagnosis.profile.defects import OpenEnd, find_defects, paired
from freecad_rigidity.core.diagnosis.profile.meetings import (
    lie_apart,
    meet_only_at_joint,
    meetings_of,
    only_advances,
    self_meetings,
)
from freecad_rigidity.core.diagnosis.profile.wiring import Wiring
from freecad_rigidity.core.sketch.curves import curve_of
from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.model import Ref
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder, as_data
from tests.profile.outlines import CURVES, bezier, drawn, edge, padded, ring


@pytest.mark.parametrize("count", [0, 1, 40, 301, 512])
def test_the_index_finds_the_boxes_that_overlap(count):
    random = Random(count)
    corners = [(random.randrange(40), random.randrange(40)) for _ in range(count)]
    boxes = [(x, y, x + random.choice([0, 1, 30]), y + random.choice([0, 3])) for x, y in corners]
    expected = [
        (i, j)
        for (i, a), (j, b) in combinations(enumerate(boxes), 2)
        if all(max(a[k], b[k]) <= min(a[k + 2], b[k + 2]) + 1 for k in (0, 1))
    ]
    assert sorted(overlapping(boxes, 1.0)) == expected


def grid_lines(random, loops, span):
    """Loops on a grid, where every coincidence happens, with an edge less or more at times."""
    lines = []
    for _ in range(loops):
        x, y = random.randrange(span), random.randrange(span)
        places = [(x + dx, y + dy) for dx in range(4) for dy in range(4)]
        corners = random.sample(places, random.choice([3, 3, 4]))
        lines += zip(corners, corners[1:] + corners[:1], strict=True)
    if random.random() < 0.2:
        lines.pop(0)
    if random.random() < 0.2:
        lines.append(tuple(random.sample(places, 2)))
    return lines


def in_common(first, second):
    """Exactly: "stretch", "point" for one that is not an end of both, or None."""
    (ax, ay), (bx, by) = first
    dx, dy = bx - ax, by - ay
    along = [Fraction((x - ax) * dx + (y - ay) * dy, dx * dx + dy * dy) for x, y in second]
    across = [(y - ay) * dx - (x - ax) * dy for x, y in second]
    if across == [0, 0]:
        return "stretch" if max(min(along), 0) < min(max(along), 1) else None
    if across[0] * across[1] > 0:
        return None
    other = Fraction(across[0], across[0] - across[1])
    own = along[0] + other * (along[1] - along[0])
    return "point" if 0 <= own <= 1 and not {own, other} <= {0, 1} else None


@pytest.mark.parametrize(("loops", "span", "count"), [(1, 1, 150), (2, 4, 150), (100, 45, 1)])
def test_lines_meet_where_exact_arithmetic_says(loops, span, count):
    random, verdicts = Random(loops), Counter()
    for _ in range(count):
        lines = grid_lines(random, loops, span)
        turn = complex(random.uniform(0.1, 50), random.uniform(0, 50))
        turned = ([complex(*end) * turn for end in line] for line in lines)
        wiring = Wiring(drawn(*(edge("line", *ends) for ends in turned)).sketch())
        common = {
            (i, j): found
            for (i, a), (j, b) in combinations(enumerate(lines), 2)
            if (found := in_common(a, b))
        }
        found = dict.fromkeys(wiring.meetings, "point") | dict.fromkeys(wiring.shared, "stretch")
        assert found == common
        degrees = Counter(end for line in lines for end in line).values()
        assert wiring.is_closed == all(degree % 2 == 0 for degree in degrees)
        is_sound = not common and set(degrees) == {2}
        defects = find_defects(wiring)
        assert (not defects) == is_sound, lines
        assert wiring.is_closed or any(each.opens for each in defects), lines
        verdicts[is_sound] += 1
    assert verdicts[False] and (verdicts[True] or loops > 2)


def test_arrays_drop_only_the_pairs_that_have_nothing_to_tell(monkeypatch):
    random = Random(3)
    lines = grid_lines(random, 60, 25)
    builder = drawn(*(edge("line", complex(*a), complex(*b)) for a, b in lines))
    ends = [(geo, pos) for geo in range(len(lines)) for pos in (1, 2)]
    for (a, i), (b, j) in combinations(ends, 2):
        if lines[a][i - 1] == lines[b][j - 1] and random.random() < 0.6:
            builder.add("Coincident", a, i, b, j)

    def facts(many_edges):
        monkeypatch.setattr(
            "freecad_rigidity.core.diagnosis.profile.wiring._MANY_EDGES", many_edges
        )
        wiring = Wiring(builder.sketch())
        nodes = {frozenset(each) for each in wiring.ends_at.values()}
        loose = {frozenset(wiring.ends_at[node]) for node in wiring.unconstrained}
        return (wiring.meetings, wiring.shared, nodes, loose), len(wiring._near_pairs())

    (by_arrays, fewer), (by_loops, more) = facts(0), facts(10**6)
    assert by_arrays == by_loops and all(by_loops) and fewer < more


def crossings_of_polylines(first, second):
    a, b = (curve_of(each).points(np.linspace(0, 1, 150)) for each in (first, second))
    p, q, r, s = a[:-1, None], a[1:, None], b[:-1], b[1:]

    def straddle(one, two, start, end):
        return ((one - start) / (end - start)).imag * ((two - start) / (end - start)).imag < 0

    return int((straddle(p, q, r, s) & straddle(r, s, p, q)).sum())


def test_curves_of_all_kinds_cross_as_often_as_their_drawings():
    random, counts = Random(0), Counter()
    for first in CURVES:
        for second in CURVES * 4:
            ends = [complex(x + random.uniform(-1, 1), random.uniform(-2, 2)) for x in (0, 9, 9, 0)]
            elements = edge(first, *ends[:2]), edge(second, *ends[2:])
            a, b = map(curve_of, elements)
            found, _ = meetings_of(a, b, [], 1e-7)
            assert len(found) == crossings_of_polylines(*elements)
            assert all(abs(a.at(e.shares[0]) - b.at(e.shares[1])) < 1e-7 for e in found)
            counts[len(found)] += 1
    assert min(counts[0], counts[1], counts[2]) > 5


@pytest.mark.parametrize("kind", CURVES)
def test_a_circle_touches_any_curve_within_the_tolerance_only(kind):
    curve = curve_of(edge(kind, 0j, 10 + 3j))
    at, along = curve.at(0.43), curve.at(0.43 + 1e-6) - curve.at(0.43 - 1e-6)
    for clearance, expected in ((0.0, [True]), (1e-6, []), (-1e-3, [False, False])):
        centre = at + 1j * along / abs(along) * (1 + clearance)
        found, _ = meetings_of(curve, curve_of(Circle((centre.real, centre.imag), 1)), [], 1e-7)
        assert [each.is_touch for each in found] == expected


def test_hulls_prove_only_what_is_so():
    random, proofs = Random(0), Counter()
    for _ in range(300):
        points = [(random.uniform(0, 9), random.uniform(0, 9)) for _ in range(7)]
        is_joined = random.random() < 0.5
        a = curve_of(bezier(*points[:3]))
        b = curve_of(bezier(*points[3 - is_joined : random.randint(5, 7)]))
        if meet_only_at_joint(a, b, (1, 0), 1e-7) if is_joined else lie_apart(a, b, 1e-7):
            assert meetings_of(a, b, [(1.0, 0.0)] * is_joined, 1e-7) == ([], [])
            proofs[is_joined] += 1
        if only_advances(b):
            assert self_meetings(b, 1e-7) == []
    assert min(proofs[True], proofs[False]) > 20


def test_open_ends_are_paired_nearest_first():
    random = Random(0)
    places = [complex(random.gauss(0, 1) ** 3, random.gauss(0, 1) ** 3) for _ in range(150)]
    ends = [OpenEnd(Ref(geo, 1), at, geo, 1e3, None) for geo, at in enumerate(places)]
    expected, taken = set(), set()
    for a, b in sorted(combinations(ends, 2), key=lambda pair: abs(pair[0].at - pair[1].at)):
        if taken.isdisjoint((a, b)):
            taken |= {a, b}
            expected.add((a, b))
    assert set(paired(ends, 0.01)[0]) == expected


def can_part(sketch, a, b):
    """Whether the relations alone, with every dimension free to change, let two ends part."""
    relations = tuple(each for each in sketch.constraints if not each.value)
    system = System(replace(sketch, constraints=relations))
    rows = system.evaluator.sparse_rows(*system.evaluator.jacobian(system.drawn))
    matrix = np.array([[row.get(slot, 0) for slot in range(len(system.drawn))] for row in rows])
    unit, vertices = np.eye(len(system.drawn)), system.variables.vertices
    apart = unit[list(vertices[a])] - unit[list(vertices[b])]
    ranks = (np.linalg.matrix_rank(each, 1e-9) for each in (matrix, np.vstack([matrix, apart])))
    return len(set(ranks)) > 1


@pytest.mark.slow
def test_ends_are_unjoined_where_a_dense_rank_says_that_they_can_part():
    offers = [("Horizontal", 0), ("Horizontal", 2), ("Vertical", 1), ("Vertical", 3)]
    offers += [("Equal", 0, 2), ("Equal", 1, 3), ("PointOnObject", 3, 2, 0)]
    offers += [("PointOnObject", 0, 1, 3), ("Distance", 0, 40.0), ("Distance", 1, 20.0)]
    offers += [("Distance", 2, 40.0), ("Distance", 3, 20.0)]
    random, verdicts = Random(0), Counter()
    for _ in range(120):
        builder = Builder()
        builder.path((0, 0), (40, 0), (40, 20), (0, 20), (0, 0))
        for arguments in random.sample(offers, random.randint(3, 7)):
            builder.add(*arguments)
        sketch = padded(builder)
        report = diagnose(sketch)
        if not report.dependencies:
            assert bool(report.profile) == can_part(sketch, Ref(0, 1), Ref(3, 2))
            verdicts[
                bool(report.profile and report.profile[0].constraints), not report.profile
            ] += 1
            for fault in report.profile:
                after = diagnose(repaired(sketch, fault.repairs[0]))
                assert (after.profile, after.dependencies) == ((), ())
    assert len(verdicts) == 3


@pytest.mark.slow
def test_every_repair_of_a_random_drawing_lessens_its_faults():
    random, count = Random(1), 0
    for _ in range(25):
        builder, lines = Builder(), grid_lines(random, 2, 3)
        for line in lines:
            builder.line(*line)
        builder.circle((random.randrange(5), random.randrange(5)), 1.0)
        for geo in range(len(lines) - 1):
            if lines[geo][1] == lines[geo + 1][0]:
                builder.add("Coincident", geo, 2, geo + 1, 1)
        sketch = padded(builder)
        before = len(find_defects(Wiring(sketch)))
        faults = [fault for fault in diagnose(sketch).profile if fault.kind != "unjoined"]
        for repair in faults[0].repairs if faults else ():
            # Without a use, the diagnosis spends less on repairs of its own.
            after = replace(repaired(sketch, repair), uses=())
            assert diagnose(after).dependencies == ()
            if not repair.moves:
                assert len(find_defects(Wiring(after))) < before
                count += 1
    assert count > 15


def wires_in_freecad(sketches):
    import FreeCAD

    from tests.harness.drawing import draw

    document = FreeCAD.newDocument()
    objects = [draw(document, "Sketch", data) for data in sketches]
    document.recompute()
    return [[wire.isClosed() for wire in each.Shape.Wires] for each in objects]


def test_our_closed_is_that_of_freecads_wires(freecad):
    random, sketches = Random(2), []
    for _ in range(120):
        builder = Builder()
        for place in range(random.randint(1, 3)):
            kinds = random.choices(CURVES, k=random.randint(3, 6))
            width = random.choice([0, 0, 0, 5e-8, 8e-8, 1.3e-7, 3e-7, 1e-5, 0.1])
            radius = 10 ** random.uniform(0, 2.5)
            loop = ring(kinds, 1000 * place, radius, open_at=0, width=width, joined=False)
            builder.geometry += loop.geometry
        if random.random() < 0.2:
            builder.element(random.choice(builder.geometry))
        if random.random() < 0.1:
            builder.circle((0, 900), 5, (0, random.choice([3, math.tau - 1e-9])))
        random.shuffle(builder.geometry)
        sketches.append(builder.sketch())
    for _ in range(80):
        sketches.append(drawn(*(Line(*line) for line in grid_lines(random, 2, 4))).sketch())
    theirs = freecad.run(wires_in_freecad, sketches=list(map(as_data, sketches)))
    wirings = list(map(Wiring, sketches))
    assert [each.is_closed for each in wirings] == list(map(all, theirs))
    assert 50 < sum(map(all, theirs)) < 150
    for wiring, wires in zip(wirings, theirs, strict=True):
        assert find_defects(wiring) or len(wiring.loops) == len(wires)
