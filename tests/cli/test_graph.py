"""The graph command."""

import os

import networkx as nx
import pytest

from freecad_rigidity.cli import graph, main
from tests.cli.running import on_terminal, save, sketch
from tests.reading.samples import EXAMPLE

PLATE = "graph", str(EXAMPLE), "--sketch", "Base plate"


def test_svg_goes_to_a_pipe(capsys):
    assert main(PLATE) == 0
    out, err = capsys.readouterr()
    assert "Point-line graph" in out and "Circuit 2" in out and not err


@pytest.mark.parametrize(
    ("output", "flags", "name"),
    [("a.GraphML", (), "point-line"), ("a.xml", ("--format=graphml", "--kind=cad"), "body-cad")],
)
def test_graphml_goes_to_a_file(tmp_path, output, flags, name):
    assert main([*PLATE, "-o", str(tmp_path / output), *flags]) == 0
    assert nx.read_graphml(tmp_path / output).graph["name"] == name


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["two"], "two: choose one sketch with --sketch NAME; it has A, B"),
        (["two", "--sketch", "C"], 'two: no sketch is called "C"; it has A, B'),
        (["two", "--sketch", "B"], "two: B has no graph, as it is incomplete."),
        (["none"], "none: there is nothing to draw; it has no sketch"),
        (["gone"], "gone: there is no such file"),
        (["two", "-o", "a.png"], "a.png: end the name in .svg or .graphml"),
        (["two", "-o", "two", "--format", "svg"], "two: that file is an input"),
    ],
)
def test_each_refusal_gets_one_line(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "two", sketch("redundant", "A"), sketch("incomplete", "B"))
    save(tmp_path / "none")
    assert main(["graph", *arguments]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert err.startswith(f"freecad-rigidity: {cause}")
    assert sorted(os.listdir()) == ["none", "two"]


def test_a_fault_gets_one_line(monkeypatch, capsys):
    monkeypatch.setattr(graph, "graph_views", lambda *_: 1 / 0)
    assert main(PLATE) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert "ZeroDivisionError" in line


def test_a_terminal_is_not_flooded():
    assert on_terminal(*PLATE).strip().endswith(b"--output graph.svg")
