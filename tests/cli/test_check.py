"""What check accepts, prints and returns."""

import json
import multiprocessing

import numpy as np
import pytest

from freecad_rigidity import __version__, diagnose, read
from freecad_rigidity.cli import batch, main
from freecad_rigidity.cli.batch import Document, Result
from freecad_rigidity.cli.json_report import json_report
from freecad_rigidity.core.diagnosis.report import Range, Report
from freecad_rigidity.core.sketch.model import Kind
from tests.cli.running import save, sketch
from tests.reading import samples


@pytest.fixture
def check(capsys):
    def as_json(*arguments):
        code = main(["check", "--json", *map(str, arguments)])
        out, err = capsys.readouterr()
        return code, json.loads(out)["documents"], err.splitlines()

    return as_json


@pytest.mark.parametrize(
    ("status", "code"),
    [
        ("fully-constrained", 0),
        ("under-constrained", 0),
        ("redundant", 1),
        ("conflicting", 1),
        ("incomplete", 2),
    ],
)
def test_exit_codes(check, tmp_path, status, code):
    path = save(tmp_path / "a.FCStd", sketch("fully-constrained", "Other"), sketch(status))
    found, [document], errors = check(path)
    assert (found, document["sketches"][1]["status"], errors) == (code, status, [])


def test_a_singular_sketch_passes(check):
    code, [document], _ = check(samples.EXAMPLE, "--sketch", "ClampArm")
    assert (code, [each["status"] for each in document["sketches"]]) == (0, ["singular"])


@pytest.mark.parametrize("flag", [None, "ranges", "construction", "pieces"])
def test_json_is_the_librarys_report(check, flag):
    flags = [flag] if flag else []
    _, [document], _ = check(samples.EXAMPLE, "--sketch", "Linkage", *(f"--{f}" for f in flags))
    report = diagnose(read(samples.EXAMPLE)[1], **dict.fromkeys(flags, True))
    assert bool(document.pop("parameters")) == (flag == "ranges")
    assert document.pop("parameter_notes") == []
    assert document.pop("assemblies") == []
    assert document.pop("recompute") is None
    assert document == {"path": str(samples.EXAMPLE), "error": None, "sketches": [report.as_dict()]}
    assert [
        key for key in ("ranges", "construction", "pieces") if document["sketches"][0][key]
    ] == flags


def test_json_is_strict_and_ascii():
    ranges = (Range(np.int64(3), -np.inf, float("nan")),)
    report = Report("Sketch", "Größe", "under-constrained", np.int64(1), ranges=ranges)
    text = json_report([Document("\udcff.FCStd", results=[Result(report)])])
    assert text.isascii()
    [found] = json.loads(text, parse_constant=pytest.fail)["documents"][0]["sketches"]
    assert (found["label"], found["dof"]) == ("Größe", 1)
    assert [found["ranges"][0][key] for key in ("constraint", "low", "high")] == [3, None, None]


def test_a_name_wins_over_a_label(check, tmp_path):
    sketches = sketch("redundant", "A", "B"), sketch("redundant", "B", "Lid")
    path = save(tmp_path / "a.FCStd", *sketches)
    for wanted, name in (("A", "A"), ("B", "B"), ("Lid", "B")):
        assert [each["name"] for each in check(path, "--sketch", wanted)[1][0]["sketches"]] == [
            name
        ]


def test_a_sketch_that_no_file_has_is_an_error(check, tmp_path):
    path = save(tmp_path / "a.FCStd", sketch("fully-constrained", "A", "Lid"))
    code, [document], [line] = check(path, "--sketch", "lid")
    assert (code, document["error"]) == (2, f'{path}: no sketch is called "lid"; it has Lid (A)')
    assert line == f"freecad-rigidity: {document['error']}"
    other = save(tmp_path / "b.FCStd", sketch("fully-constrained", "B"))
    assert check(path, other, "--sketch", "B", "--jobs", "1")[::2] == (0, [])


@pytest.mark.slow
def test_folders_are_searched_in_order_and_bad_files_hide_nothing(check, tmp_path):
    for name in ("z.FCStd", "b/ü.fcstd", "b-c.FCSTD", "a.FCBak", ".git/x.FCStd", "._z.FCStd"):
        save(tmp_path / "in" / name, sketch("redundant"))
    (tmp_path / "in/empty.FCStd").touch()
    (tmp_path / "bare").mkdir()
    code, documents, errors = check(*(tmp_path / n for n in ("in", "no", "bare", "in/a.FCBak")))
    found = [(each["path"], len(each["sketches"])) for each in documents]
    names = [
        "in/b/ü.fcstd",
        "in/b-c.FCSTD",
        "in/empty.FCStd",
        "in/z.FCStd",
        "no",
        "bare",
        "in/a.FCBak",
    ]
    assert found == [*zip([str(tmp_path / n) for n in names], (1, 1, 0, 1, 0, 0, 1), strict=True)]
    assert code == 2
    assert errors == [
        f"freecad-rigidity: {tmp_path}/in/empty.FCStd: the file is empty",
        f"freecad-rigidity: {tmp_path}/no: there is no such file",
        f"freecad-rigidity: {tmp_path}/bare: the folder holds no FCStd file",
    ]
    assert not multiprocessing.active_children()


def test_a_document_without_sketches_passes(capsys, tmp_path):
    assert main(["check", save(tmp_path / "a.FCStd")]) == 0
    assert "It has no sketch." in capsys.readouterr().out


def test_one_small_file_starts_no_process(check, monkeypatch, tmp_path):
    monkeypatch.setattr(multiprocessing, "get_context", pytest.fail)
    assert check(save(tmp_path / "a.FCStd", sketch("redundant")))[0] == 1


def test_a_fault_in_the_reader_gets_one_line(check, monkeypatch):
    monkeypatch.setattr(batch, "read_contents", lambda *_, **__: {}["key"])
    code, _, [line] = check(samples.EXAMPLE)
    assert code == 2
    assert "toggle_clamp.FCStd: it could not be read" in line and "KeyError" in line


def test_a_fault_elsewhere_is_not_mistaken_for_a_redundancy(monkeypatch, capsys):
    monkeypatch.setattr("freecad_rigidity.cli.check.find_sources", lambda _: 1 / 0)
    assert main(["check", "a.FCStd"]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert "ZeroDivisionError" in line


def test_the_fallback_can_be_turned_off(check, tmp_path):
    rows = [samples.constraint(Kind.Parallel, (0, 0), (-3, 0))]
    linked = samples.sketch([samples.line()], rows, links=[("Pad", "Edge1")])
    code, [document], _ = check(save(tmp_path / "a.FCStd", linked), "--no-freecad")
    assert code == 2
    assert "freecadcmd is turned off" in document["sketches"][0]["notes"][0]


@pytest.mark.parametrize(
    "arguments", [[], ["check"], ["check", "a", "--jobs", "0"], ["check", "a", "--js"], ["\x1b[2J"]]
)
def test_misuse_gets_one_line(capsys, arguments):
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert out == "" and err.endswith("--help\n") and err[:-1].isprintable()


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"freecad-rigidity {__version__}\n"
