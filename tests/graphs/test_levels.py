"""Which lines the relations hold upright, whatever the dimensions are."""

from freecad_rigidity.core.diagnosis.hardening.swaps import axis_along, lasting_levels
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.trials import analysed
from tests.builder import Builder


def axes(builder, *lines):
    analysis = analysed(builder.sketch())
    levels, shapes = lasting_levels(analysis), analysis.system.variables.shapes
    return [axis_along(levels, shapes[line]) for line in lines]


def test_the_image_of_a_level_line_in_a_point_is_level():
    b = Builder()
    line, image, loose = b.line((1, 2), (5, 2)), b.line((-1, -2), (-5, -2)), b.line((0, 7), (3, 7))
    b.add("Horizontal", line)
    for end in (1, 2):
        b.add("Symmetric", line, end, image, end, -1, 1)
    assert axes(b, line, image, loose) == [0, 0, None]


def test_a_line_through_an_upright_one_s_end_is_upright():
    b = Builder()
    short, long = b.line((3, 0), (3, 2)), b.line((3, 0), (3, 9))
    b.add("Vertical", short)
    b.add("Coincident", short, 1, long, 1)
    b.add("PointOnObject", short, 2, long)
    assert axes(b, long) == [1]


def test_an_axis_stays_upright_but_an_external_edge_may_turn():
    b = Builder()
    first, second = b.line((0, 1), (4, 1)), b.line((0, 2), (4, 2))
    b.add("Parallel", first, -1)
    b.add("Parallel", second, b.fixed(Line((0, 5), (4, 5))))
    assert axes(b, first, second) == [0, None]
