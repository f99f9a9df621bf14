"""Drawings of sketches."""

import itertools
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis.report import Arrow, Dependency, Motion
from freecad_rigidity.core.sketch import geometry as g
from freecad_rigidity.core.sketch.sentences import naming
from freecad_rigidity.findings import Mark
from freecad_rigidity.pictures import DARK, LIGHT
from freecad_rigidity.pictures.labels import Labeller
from freecad_rigidity.pictures.sketch import sketch_picture
from tests.builder import Builder
from tests.cli.reports import position, rectangle


def drawn(sketch, *items):
    styles = {Dependency: "set", Motion: "motion"}
    marks = [Mark(item, styles.get(type(item), "guide")) for item in items]
    source = sketch_picture(sketch, marks, len(marks), LIGHT)
    assert not re.search(r'[", M-](nan|inf)\b', source)
    return ElementTree.fromstring(source)


def points(path):
    return [(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+),(-?[\d.]+)", path.get("d"))]


def strokes(picture, colour):
    return [points(path) for path in picture.findall(f".//{{*}}path[@stroke='{colour}']")]


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e7, 0), (1, 1e6)])
def test_the_sketch_fills_the_picture_with_y_up(scale, shift):
    builder = Builder()
    builder.path(*[(shift + scale * x, shift + scale * y) for x, y in ((0, 0), (40, 0), (40, 20))])
    [line] = strokes(drawn(builder.sketch()), LIGHT.ink)
    assert line == [(48, 310), (572, 310), (572, 310), (572, 48)]


def test_sets_that_share_an_edge_both_show_and_cited_names_are_written():
    one, other = naming("Edge1", elements=["Edge1", "Edge99"]), naming("it", elements=["Vertex4"])
    first = Dependency("redundant", (5,), explanation=one, elements=("Edge1",))
    picture = drawn(rectangle(), first, replace(first, constraints=(6,), explanation=other))
    wide, narrow = (picture.find(f".//{{*}}path[@stroke='{c}']") for c in LIGHT.sets[:2])
    assert points(wide) == points(narrow) == [(48, 310), (572, 310)]
    assert float(wide.get("stroke-width")) > float(narrow.get("stroke-width"))
    assert [text.text for text in picture.findall(".//{*}text")] == ["5", "Edge1", "6", "Vertex4"]


def test_an_arrow_starts_at_its_point_and_follows_the_velocity():
    motion = Motion("slide", (), "", (Arrow((40, 20), (0, 1)), Arrow((0, 0), (0, 0))))
    [[start, end]] = strokes(drawn(rectangle(), motion), LIGHT.motion)
    assert start == (572, 48) and end[0] == 572 and end[1] < 48


def test_guides_end_at_the_border():
    picture = drawn(rectangle(), position("", 2))
    assert [(0, 179), (620, 179)] in strokes(picture, LIGHT.guide)
    assert "2°" in [text.text for text in picture.findall(".//{*}text")]


@pytest.mark.parametrize(
    "damaged",
    [
        g.Unknown("new"),
        g.Line((math.nan, 0), (1, math.inf)),
        g.Line((-1.7e308, 0), (1.7e308, 0)),
        g.Circle((0, 0), 1, (0, math.nan)),
        g.Parabola((0, 0), 0, 0, (0, 1)),
        g.Hyperbola((0, 0), 1, 1, 0, (0, 1e4)),
        g.BSpline(((0.0, 0.0), (1.0, 1.0)), (0.0, 0.0), (0.0, 1.0), (2, 2), 1),
    ],
    ids=lambda element: type(element).__name__,
)
def test_damaged_geometry_is_left_out(damaged):
    sketch = rectangle()
    mark = Dependency("redundant", (), explanation="Edge5", elements=("Edge5", "Vertex9"))
    picture = drawn(replace(sketch, geometry=(*sketch.geometry, damaged)), mark)
    assert strokes(picture, LIGHT.ink) == strokes(drawn(sketch), LIGHT.ink)


@pytest.mark.parametrize("geometry", [(), (g.Point((3, 4)),)])
def test_a_sketch_without_extent_has_a_picture(geometry):
    picture = drawn(replace(rectangle(), geometry=geometry, constraints=()))
    assert len(picture.findall(".//{*}circle")) == len(geometry)


def test_labels_at_one_point_stay_apart_and_inside():
    labeller = Labeller((300, 200))
    spots = [labeller.place((295, 100), (40, 16)) for _ in range(5)]
    assert all(20 <= x <= 280 and 8 <= y <= 192 for x, y in spots)
    for (ax, ay), (bx, by) in itertools.combinations(spots, 2):
        assert abs(ax - bx) >= 40 or abs(ay - by) >= 16


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_colours_can_be_read_on_the_paper(theme):
    def luminance(colour):
        parts = (channel / 255 for channel in bytes.fromhex(colour[1:]))
        r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
        return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05

    for colour in (theme.ink, theme.muted, theme.guide, theme.motion, *theme.sets):
        darker, lighter = sorted(map(luminance, (colour, theme.paper)))
        assert lighter / darker >= 4.5, colour


def test_real_sketches_are_drawn_with_all_their_findings(cases, corpus):
    for _, sketch in (*cases, *itertools.islice(corpus, 0, None, 25)):
        report = diagnose(sketch)
        marks = (*report.dependencies, *report.special_positions, *report.motions)[:12]
        assert len(drawn(sketch, *marks).findall("{*}g")) == 1 + 2 * len(marks)
