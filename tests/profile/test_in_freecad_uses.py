"""What features make of a sketch reads the same from a file and live."""

from dataclasses import replace
from pathlib import Path

import pytest

from freecad_rigidity import read
from freecad_rigidity.core.sketch.uses import Use
from tests.reading.comparing import unpacked


@pytest.fixture(scope="module")
def readings(freecad, tmp_path_factory):
    path = tmp_path_factory.mktemp("uses") / "uses.FCStd"
    live = unpacked(freecad.run(Path(__file__).with_name("uses_script.py"), path=path))
    return live, read(path, use_freecad=False)


@pytest.fixture
def uses(readings):
    return {sketch.name: tuple(map(_rounded, sketch.uses)) for sketch in readings[1]}


def _rounded(use):
    axis = use.axis and tuple((round(x, 9), round(y, 9)) for x, y in use.axis)
    return replace(use, axis=axis)


def _of(sketch, kind, **fields):
    return (Use(f"Of{sketch}", f"Of{sketch}", kind, **fields),)


def test_file_and_live_agree(readings, uses):
    live, stored = readings
    assert {sketch.name: tuple(map(_rounded, sketch.uses)) for sketch in live} == uses
    assert [sketch.defining for sketch in live] == [sketch.defining for sketch in stored]


def test_a_solid_needs_closed_loops(uses):
    assert uses["Padded"] == (Use("OfPadded", "Base <plate>", "pad"),)
    assert uses["Pocketed"] == _of("Pocketed", "pocket")
    assert uses["Coiled"] == _of("Coiled", "helix")
    assert uses["Piped"] == _of("Piped", "pipe")
    assert uses["Top"] == uses["Bottom"] == _of("Bottom", "loft")
    assert uses["Shared"] == (
        Use("Loft", "Loft", "loft"),
        Use("Shell", "Shell", "extrude", needs_closed=False),
        Use("Solid", "Solid", "extrude"),
    )


def test_paths_shells_picks_and_layouts_need_none(uses):
    path = {"role": "path", "needs_closed": False, "picks": ("Edge2",)}
    assert uses["Spine"] == _of("Piped", "pipe", **path)
    assert uses["Rail"] == (Use("Sweep", "Sweep", "sweep", **path),)
    assert uses["Swept"] == (Use("Sweep", "Sweep", "sweep", needs_closed=False),)
    edges = ("Edge1", "Edge2", "Edge3", "Edge4")
    assert uses["Picked"] == _of("Picked", "pad", needs_closed=False, picks=edges)
    assert uses["Layout"] == ()


def test_a_failure_comes_with_its_message(uses):
    assert uses["Open"] == _of("Open", "pad", failed=True, error="Wire is not closed.")


def test_the_axis_is_in_the_sketch_s_own_coordinates(uses):
    assert uses["Turned"] == _of("Turned", "revolution", axis=((0, 0), (0, 1)))
    assert uses["Grooved"][0].axis == ((8, 0), (8, 5))
    assert uses["AroundZ"][0].axis == ((3, 0), (3, 1))
    assert uses["AroundDatum"][0].axis == ((5, 0), (5, 1))
    assert uses["Revolved"] == _of("Revolved", "revolve", axis=((4, 0), (4, 1)))
    assert uses["Askew"][0].axis is None


def test_what_versions_add(freecad, readings, uses):
    can_suppress, is_newest = freecad.version != "0.20", freecad.version == "1.1"
    assert uses["Off"] == _of("Off", "pad", needs_closed=not can_suppress, suppressed=can_suppress)
    assert uses["Drilled"][0].needs_closed != is_newest
    (traced,) = (sketch for sketch in readings[0] if sketch.name == "Traced")
    assert traced.defining == ((-4,) if is_newest else ())


def test_real_files_of_every_age_have_their_uses(corpus):
    sketches = corpus.sketches.values()
    for is_old in (True, False):
        # The link to a profile was renamed in 0.17.
        aged = [sketch for sketch in sketches if (sketch.version[:2] < (0, 17)) == is_old]
        uses = [use for sketch in aged for use in sketch.uses]
        assert {"pad", "pocket", "revolution", "groove", "sweep"} <= {use.kind for use in uses}
        revolved = [use for use in uses if use.kind in ("revolution", "groove")]
        assert sum(use.axis is not None for use in revolved) > 0.9 * len(revolved)
