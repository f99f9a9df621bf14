"""check --recompute and --vary, with the freecadcmd that is on PATH."""

import json
from pathlib import Path

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.reading import launchers
from tests.cli import running
from tests.harness.freecad import PROJECT


@pytest.fixture(scope="module")
def folder(freecad020, tmp_path_factory):
    folder = tmp_path_factory.mktemp("documents")
    freecad020.run(Path(__file__).with_name("recompute_script.py"), folder=folder)
    return folder


@pytest.fixture
def check(folder, capsys, monkeypatch, tmp_path):
    """Check one of the documents, as a user with a home and a temporary folder of their own."""
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))

    def run(name, *flags):
        path = folder / f"{name}.FCStd"
        before = path.read_bytes()
        code = main(["check", str(path), *map(str, flags)])
        out, err = capsys.readouterr()
        assert path.read_bytes() == before and not any(temporary.iterdir())
        found = json.loads(out)["documents"][0] if "--json" in flags else " ".join(out.split())
        return code, found, err

    return run


def solids(document):
    """The true ranges by the names that --vary takes."""
    found = {each["name"]: each["solids"] for each in document["parameters"]}
    for sketch in document["sketches"]:
        found |= {f"{sketch['name']}:{it['constraint']}": it["solids"] for it in sketch["ranges"]}
    return {name: each for name, each in found.items() if each is not None}


def test_parameters_and_named_dimensions_get_true_ranges(check):
    code, document, _ = check("holed", "--ranges", "--recompute", "--json")
    found = solids(document)
    assert code == 0 and set(found) == {"Sheet.bore", "Sheet.A2", "Hole:1"}
    bore = found["Sheet.bore"]
    assert set(bore) == {"low", "high", "text"}
    assert bore["low"] == 2.5 and 39.6 <= bore["high"] <= 40
    assert "“Cut” falls into 2 pieces" in bore["text"] or "invalid" in bore["text"]
    assert found["Hole:1"]["low"] == 7.5 and 64.3 < found["Hole:1"]["high"] <= 65
    assert "“Cut” cuts nothing" in found["Hole:1"]["text"]
    assert document["recompute"]["freecad"].startswith("0.20")


def test_a_cell_that_sets_only_a_feature_is_tried_until_that_adds_nothing(check):
    _, document, _ = check("pocketed", "--ranges", "--recompute", "--json")
    (height,) = document["parameters"]
    assert (height["text"], height["sketches"]) == ("Sheet.height is 14 mm.", [])
    assert 10 < height["solids"]["low"] < 10.11 and height["solids"]["high"] == 56
    assert "“Boss” adds nothing." in height["solids"]["text"]


def test_vary_takes_a_features_property_and_a_pocket_may_not_miss(check):
    varied = "--vary", "BodyPad.Length", "--vary", "PocketSketch:1"
    found = solids(check("pocketed", *varied, "--json")[1])
    assert set(found) == set(varied[1::2])
    assert found["BodyPad.Length"]["low"] == 2.5 and 13.8 < found["BodyPad.Length"]["high"] < 14
    assert 61.3 < found["PocketSketch:1"]["high"] <= 62
    assert "“Pocket” cuts nothing." in found["PocketSketch:1"]["text"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["Sheet.double"], "it is a formula; vary Sheet.height"),
        (["Boss.Length"], "it is a formula; vary Sheet.height"),
        (["Sheet.title"], "it holds no number"),
        (["Sheet.height", "--sketch", "BossSketch"], "leave out --sketch"),
    ],
)
def test_what_cannot_be_varied_is_told_why(check, flags, cause):
    code, _, err = check("pocketed", "--vary", *flags)
    assert code == 2 and f'"{flags[0]}" cannot be varied' in err and cause in err


def test_without_freecads_word_a_range_is_about_the_sketch_alone(check):
    _, document, _ = check("holed", "--ranges", "--json")
    ranges = [each for sketch in document["sketches"] for each in sketch["ranges"]]
    assert document["recompute"] is None and not solids(document) and len(ranges) == 5
    for each in (*ranges, *document["parameters"]):
        assert each["text"].endswith("sketch alone.") and "any value" not in each["text"]


def test_vary_prints_just_that_range_and_sees_a_later_sketch_flip(check, tmp_path):
    page = tmp_path / "page.html"
    code, text, _ = check("mirrored", "--vary", "BodySketch:10", "--html", page)
    assert code == 0 and text.count("Range:") == text.count("True range:") == 1
    limit = text.partition("Above ")[2].partition(" mm, “Later” flips.")[0]
    assert 64 < float(limit) <= 65
    assert "No feature failed." in text
    assert "“Later” flips." in page.read_text(encoding="utf-8")


def test_a_model_that_fails_already(check):
    varied = "--vary", "Hole:1", "--vary", "BodySketch:10"
    code, document, _ = check("failing", *varied, "--json", "--fail-on", "gap")
    answer = document["recompute"]
    errors = {each["name"]: each["error"] for each in answer["failed_features"]}
    assert code == 0 and {"Hole", "Flat", "Fillet"} <= set(errors) and "small" in errors["Flat"]
    assert answer["notes"] == [
        "No true range for Hole:1: FreeCAD cannot recompute “Hole” even without an edit."
    ]
    assert list(solids(document)) == ["BodySketch:10"]
    assert "Not judged, with all that is built on it: “Hole” and “Fillet”," in str(solids(document))


def test_recompute_alone_names_the_failures_in_freecads_words(check):
    code, text, _ = check(
        "failing", "--recompute", "--sketch", "BodySketch", "--fail-on", "failed-feature"
    )
    assert code == 1 and "Fails: “Fillet”. FreeCAD says: " in text
    assert "“Flat”" not in text and "Range" not in text


def test_only_recompute_runs_a_script_and_a_crash_ends_the_range(check, tmp_path, monkeypatch):
    monkeypatch.setenv("WITNESS", str(witness := tmp_path / "witness"))
    assert "“Script” keeps its saved shape" in check("scripted", "--recompute")[1]
    (mod := tmp_path / ".local/share/FreeCAD/Mod").mkdir(parents=True, exist_ok=True)
    (mod / "Jobs").symlink_to(PROJECT / "tests/rehearsal")
    check("scripted", "--ranges")
    assert not witness.exists()
    found = solids(check("scripted", "--vary", "BodySketch:10", "--json")[1])["BodySketch:10"]
    assert witness.exists()
    assert 89 <= found["high"] <= 90 and "FreeCAD crashed." in found["text"]


def test_without_freecad_it_says_so_and_claims_nothing(check, monkeypatch):
    monkeypatch.setattr(launchers, "_launchers", lambda: iter(()))
    code, document, err = check("holed", "--ranges", "--recompute", "--json")
    assert code == 2 and not solids(document) and document["parameters"]
    assert err.endswith(
        "nothing is known about its solids: " + document["recompute"]["error"] + "\n"
    )
    assert "freecadcmd is not on PATH" in err and len(err.splitlines()) == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vary", "Sheet.bor"], 'is called "Sheet.bor"; did you mean "Sheet.bore"?'),
        (["--vary", "Sheet.bore", "--vary", "BodySketch:1"], "no active, driving dimension"),
        (["--vary", ""], "--ranges lists those of sketches"),
        (["--recompute", "--no-freecad"], "leave out --no-freecad"),
    ],
)
def test_a_misuse_is_one_clear_line(check, flags, message):
    code, text, err = check("holed", *flags)
    assert (code, text) == (2, "") and message in err and len(err.splitlines()) == 1


def test_a_terminal_shows_the_progress(folder, tmp_path):
    flags = "--ranges", "--recompute", "--jobs", "1"
    shown = running.on_terminal("check", folder / "holed.FCStd", *flags, env={"HOME": tmp_path})
    assert b"\rTrying values in FreeCAD: 1 of 3 done; Hole:1 from 7.5 to 6" in shown
