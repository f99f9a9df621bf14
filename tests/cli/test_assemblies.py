"""check and graph on assemblies, and the functions for scripts."""

import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import pytest

from freecad_rigidity import cad_graph, diagnose_assembly, read_assemblies
from freecad_rigidity.cli import main
from freecad_rigidity.core import assembly as core_assembly
from freecad_rigidity.core.bodycad import ab_pebble_game
from tests.cli.running import NASTY, run, sketch
from tests.cli.test_page import Page
from tests.harness.freecad import PROJECT
from tests.reading import assembly_samples as a
from tests.reading.samples import EXAMPLE

WIPER = str(a.WIPER)


def with_every_finding():
    hinges = [
        a.joint("Lower", "Revolute", "Frame.Face1", "Door.Face1"),
        a.joint("Upper", "Revolute", "Frame.Face1", "Door.Face1", (50, 52)),
        a.joint("Orphan", "Fixed", "Frame.Face1", "Gone.Face1"),
        a.joint("Screwed", "Fixed", "Door.Face1", "Knob.Face1"),
        a.joint("Glued", "Fixed", "Door.Face1", "Knob.Face1"),
    ]
    return a.assembly([*map(a.solid, ("Frame", "Door", "Knob", "Key"))], hinges)


SAMPLES = {
    "sound": a.door(),
    "conflict": a.door(52),
    "unsolved": a.door(leaf=a.solid("Door", Placement=a.at(x=3))),
    "lost": a.door(path="Door.?Face1"),
    "loose": a.assembly([a.solid("Frame"), a.solid("Door")], []),
    "missing": a.door(leaf=a.link("Door", "Leaf", "gone.FCStd"), path="Door.Panel.Face1"),
}


def printed(capsys, *arguments):
    code = main([*map(str, arguments)])
    return code, *capsys.readouterr()


def test_the_example_has_its_one_fault(capsys):
    code, out, _ = printed(capsys, "check", WIPER)
    words = " ".join(out.split())
    assert code == 0
    assert "Conflicting: Wiper (Assembly), 5 parts, 1 degree of freedom, faulty joint" in words
    assert "Conflict in Motor shaft, Crank pin, Spindle, Rocker pin" in words
    assert re.search(r"Mend: Correct the offset of [\w ]+ by 1.5 mm", words)
    assert "no sketch" not in words
    assert words.endswith("1 assembly in 1 file: 1 conflicting, 1 with a faulty joint.")


def test_the_text_tells_faults_first_and_redundancy_last(tmp_path, capsys):
    path = a.save(tmp_path / "a.FCStd", *with_every_finding(), sketch("fully-constrained"))
    _, out, _ = printed(capsys, "check", path)
    leads = re.findall(r"^    (Conflict|[A-Z][a-z ]+(?=:))", out, re.MULTILINE)
    assert leads == ["Unmet", "Broken", "Not held", "Conflict", "Moves", "Rigid", "Spare"]
    assert "Fully constrained: Sketch" in out
    assert "1 sketch and 1 assembly in 1 file: 1 conflicting, 1 fully constrained," in out


@pytest.mark.slow
def test_json_is_the_report_with_or_without_workers(tmp_path, capsys):
    path = a.save(tmp_path / "a.FCStd", sketch("redundant"), *with_every_finding())
    _, out, _ = printed(capsys, "check", path, EXAMPLE, "--json", "--jobs", 1)
    ours, plain = json.loads(out)["documents"]
    report = diagnose_assembly(read_assemblies(path)[0])
    assert ours["assemblies"] == json.loads(json.dumps([report.as_dict()]))
    assert [each["joint"] for each in ours["assemblies"][0]["unmet"]] == ["Upper"]
    assert (len(ours["sketches"]), plain["assemblies"]) == (1, [])
    assert json.loads(printed(capsys, "check", path, "--json")[1])["documents"] == [ours]


@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("sound", set()),
        ("conflict", {"assembly", "conflicting", "unmet"}),
        ("unsolved", {"assembly", "unmet"}),
        ("lost", {"assembly", "broken"}),
        ("loose", {"assembly", "unheld"}),
    ],
)
def test_only_fail_on_lets_an_assembly_set_the_exit_code(tmp_path, name, kinds):
    path = a.save(tmp_path / "a.FCStd", *SAMPLES[name])
    assert main(["check", path]) == 0
    tried = ("assembly", "unmet", "broken", "unheld", "conflicting", "redundant")
    for kind in (*tried, "under-constrained"):
        assert main(["check", path, "--fail-on", kind]) == (kind in kinds), kind


def test_a_missing_file_gets_a_note_and_no_verdict(tmp_path, capsys):
    path = a.save(tmp_path / "a.FCStd", *SAMPLES["missing"])
    code, out, _ = printed(capsys, "check", path, "--json")
    (report,) = json.loads(out)["documents"][0]["assemblies"]
    assert (code, report["status"], report["dof"], report["unmet"]) == (0, "incomplete", None, [])
    assert "gone.FCStd is missing" in report["notes"][0]
    assert [main(["check", path, "--fail-on", kind]) for kind in ("unmet", "gap")] == [2, 0]


def test_a_name_chooses_one_subject(tmp_path, capsys):
    path = a.save(tmp_path / "a.FCStd", *a.door(text="Gate"), sketch("redundant"))
    for flags, counts in [(("--sketch", "Sketch"), (1, 0)), (("--assembly", "Gate"), (0, 1))]:
        (found,) = json.loads(printed(capsys, "check", path, "--json", *flags)[1])["documents"]
        assert (len(found["sketches"]), len(found["assemblies"])) == counts
    code, _, err = printed(capsys, "check", path, "--assembly", "Gaet")
    assert code == 2
    assert err.endswith('no assembly is called "Gaet"; it has Gate (Assembly)\n')


def test_a_fault_in_the_diagnosis_costs_only_the_assembly(tmp_path, monkeypatch, capsys):
    monkeypatch.setitem(vars(core_assembly), "diagnose_assembly", lambda _: 1 / 0)
    path = a.save(tmp_path / "a.FCStd", *a.door(), sketch("redundant"))
    code, out, _ = printed(capsys, "check", path)
    assert code == 1
    assert "Incomplete: Assembly" in out and "ZeroDivisionError" in out and "Redundant: " in out


@pytest.mark.slow
def test_a_check_of_sketches_loads_nothing_of_assemblies():
    code = f"""
import sys
from freecad_rigidity.cli import main
main(["check", {str(EXAMPLE)!r}, "--sketch", "Link"])
assert not [name for name in sys.modules if "core.assembly" in name]
"""
    subprocess.run([sys.executable, "-c", code], cwd=PROJECT, check=True, capture_output=True)


def page_of(path, folder):
    main(["check", path, "--html", str(folder / "page.html")])
    return (folder / "page.html").read_text(encoding="utf-8")


def test_the_page_draws_each_part_and_marks_each_finding(tmp_path):
    source = page_of(WIPER, tmp_path)
    picture = ElementTree.fromstring(re.search("<svg.*</svg>", source, re.DOTALL)[0])
    titles = {each.text for each in picture.iterfind(".//{*}title")}
    assert {"Frame", "Crank", "Link", "Rocker", "Arm", "Spindle"} <= titles
    items = re.findall(r'<li class="f(\d+)" style="--mark: ([^"]+)"[^>]*><p><b>(\w+)', source)
    assert {lead for *_, lead in items} == {"Unmet", "Conflict", "Moves", "Rigid"}
    for index, colour, lead in items:
        layers = [each for each in picture.iter() if f"m{index}" in each.get("class", "").split()]
        assert all(colour in ElementTree.tostring(layer, "unicode") for layer in layers)
        names = {each.text for each in layers[-1].iterfind("{*}text")}
        if lead == "Conflict":
            assert names == {"Motor shaft", "Crank pin", "Spindle", "Rocker pin"}
    width, height = (float(picture.get(side)) for side in ("width", "height"))
    for dot in picture.iterfind(".//{*}circle"):
        assert 0 < float(dot.get("cx")) < width and 0 < float(dot.get("cy")) < height


@pytest.mark.parametrize("things", [*SAMPLES.values(), with_every_finding()])
def test_parts_without_shapes_are_drawn_too(tmp_path, things):
    source = page_of(a.save(tmp_path / "a.FCStd", *things), tmp_path)
    assert "<svg" in source and "could not be" not in source and "nan" not in source


@pytest.mark.slow
def test_labels_stay_text(tmp_path):
    nasty = a.save(tmp_path / "a.FCStd", *a.door(52, text=NASTY))
    page = Page(page_of(nasty, tmp_path))
    assert "<script>&" in page.text and "script" not in dict(page.tags)
    _, out, _ = run("check", nasty)
    assert "\x9b" not in out.decode() and "<script>" in out.decode()
    assert main(["graph", nasty, "-o", str(tmp_path / "a.svg")]) == 0
    assert "<script>&" in "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())


def test_the_graph_has_an_edge_for_each_equation(tmp_path, capsys):
    assert main(["graph", WIPER, "-o", str(tmp_path / "a.graphml")]) == 0
    stored = nx.read_graphml(tmp_path / "a.graphml")
    graph = cad_graph(read_assemblies(WIPER)[0])
    assert set(graph) == {label for _, label in stored.nodes(data="label")}
    assert set(graph) == {"Frame", "Crank", "Link", "Rocker", "Arm"}
    assert len(stored.edges) == len(graph.edges) == 4 * 5 + 6
    shaft = [(each["joints"], each["red"]) for each in graph["Frame"]["Crank"].values()]
    assert sorted(shaft) == [(("Joint",), False)] * 3 + [(("Joint",), True)] * 2
    assert sum(name == "Joint" for *_, name in stored.edges(data="joints")) == 5
    assert ab_pebble_game(graph, 3, 3).circuits()
    words = [*ElementTree.fromstring(printed(capsys, "graph", WIPER)[1]).itertext()]
    assert {"Numbers on edges are joints.", "1: Motor shaft", "Rocker"} <= set(words)


def test_graph_still_means_the_sketch_where_there_is_one(tmp_path, capsys):
    path = a.save(tmp_path / "a.FCStd", *a.door(), sketch("redundant"))
    assert "Point-line graph" in printed(capsys, "graph", path)[1]
    assert "Primitive cad graph" in printed(capsys, "graph", path, "--assembly", "Assembly")[1]


@pytest.mark.parametrize(
    ("things", "flags", "cause"),
    [
        (a.door(), ["--kind", "point-line"], "an assembly has only a cad graph"),
        (a.door(), ["--assembly", "B"], 'no assembly is called "B"; it has Assembly'),
        (SAMPLES["missing"], [], "Assembly has no graph, as it is incomplete. The file gone.FCStd"),
        (
            [*a.door(), *a.assembly([a.solid("Key")], [], "B")],
            [],
            "choose one assembly with --assembly NAME; it has Assembly, B",
        ),
        (
            [*a.door(), sketch("redundant", "A"), sketch("redundant", "B")],
            [],
            "it has A, B; or an assembly with --assembly NAME; it has Assembly",
        ),
    ],
)
def test_each_refusal_of_graph_gets_one_line(tmp_path, capsys, things, flags, cause):
    code, out, err = printed(capsys, "graph", a.save(tmp_path / "a.FCStd", *things), *flags)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
