"""check --html."""

import json
import os
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.cli.batch import Document, Result
from freecad_rigidity.cli.html_page import html_page
from tests.cli.reports import full_report, rectangle, texts
from tests.cli.running import NASTY, save, sketch


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def page_of(text):
    results = [Result(full_report(text), rectangle())]
    return html_page([Document(f"a{text}", results=results), Document(f"b{text}", f"bad{text}")])


def test_every_text_is_there_and_stays_text():
    page = Page(page_of(NASTY).encode().decode())
    assert [tag for tag, _ in page.tags] == [tag for tag, _ in Page(page_of("")).tags]
    shown = '<script>&"\\x9b31m\\u202e\n\t]]>日本'
    for text in (*texts(full_report(shown).as_dict()), f"Label{shown}", f"bad{shown}"):
        assert text in page.text


def test_the_page_needs_nothing_else():
    source = page_of("")
    tags = Page(source).tags
    assert not {"script", "link", "img"} & {tag for tag, _ in tags}
    assert [each["href"] for _, each in tags if "href" in each] == ["#file0", "#file1"]
    assert "url(" not in source and "@import" not in source
    assert set(re.findall(r"var\((--\w+)", source)) <= set(re.findall(r"(--\w+):", source))


def test_each_finding_has_the_colour_of_its_layer():
    source = page_of("")
    items = re.findall(r'<li class="f(\d+)" style="--mark: ([^"]+)"', source)
    assert len(items) == 14
    assert items[0][1] != items[1][1]
    for index, colour in items[:3]:
        assert colour in re.search(rf'<g class="mark m{index}">.*?</g>', source)[0]


def test_each_step_has_a_layer_with_its_own_part_that_shows_only_when_pointed_at():
    source = page_of("")
    steps = re.findall(r'<li class="f(\d+)" tabindex="0">minor-\w+ (\w+)', source)
    assert [name for _, name in steps] == ["Edge2", "Edge3"]
    drawn = set()
    for index, _ in steps:
        strokes = re.search(rf'<g class="mark m{index} spare">(.*?)</g>', source)[1]
        drawn.add(strokes)
        assert strokes.count("<path") == 1
        assert f".mark.m{index} {{opacity: 1}}" in source
    assert len(drawn) == 2


def test_a_drawing_that_fails_costs_no_finding(monkeypatch):
    monkeypatch.setattr("freecad_rigidity.cli.html_page.sketch_picture", lambda *_: 1 / 0)
    text = Page(page_of("")).text
    assert "could not be drawn" in text and "why Edge1" in text


def test_html_comes_on_top_of_json(tmp_path, capsys):
    path = save(tmp_path / "a.FCStd", sketch("redundant"), sketch("incomplete", "Other"))
    (page := tmp_path / "page.html").write_text("old")
    assert main(["check", path, "--json", "--html", str(page)]) == 2
    assert len(json.loads(capsys.readouterr().out)["documents"][0]["sketches"]) == 2
    assert [tag for tag, _ in Page(page.read_text()).tags].count("svg") == 2
    assert sorted(os.listdir(tmp_path)) == ["a.FCStd", "page.html"]


@pytest.mark.parametrize("output", ["part", "./part", "soft", "hard", "b.fcstd", ".", "no/a", ""])
def test_no_document_is_overwritten(tmp_path, monkeypatch, capsys, output):
    monkeypatch.chdir(tmp_path)
    for name in ("part", "b.fcstd"):
        save(tmp_path / name, sketch("redundant"))
    os.symlink("part", "soft")
    os.link("part", "hard")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(["check", "part", "--html", output]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
