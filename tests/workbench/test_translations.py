"""scripts/extract-translations finds every text, and loses no translator's work."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest

from freecad_rigidity.core.diagnosis.pipeline import Options, examine
from freecad_rigidity.core.diagnosis.words.wording import Style
from tests.harness.freecad import PROJECT


def extract(path):
    command = [sys.executable, PROJECT / "scripts/extract-translations", path]
    return subprocess.run(command, capture_output=True, text=True)


def messages(path):
    found = ElementTree.parse(path).iter("message")
    return {each.findtext("source"): each.find("translation") for each in found}


def test_it_finds_all_that_a_diagnosis_translates(cases, tmp_path):
    asked = set()
    style = Style(translate=lambda template: asked.add(template) or template)
    for _, sketch in cases:
        examine(sketch, Options(ranges=True, construction=True, style=style))
    result = extract(tmp_path / "Rigidity_de.ts")
    assert result.returncode == 0, result.stderr
    assert len(asked) > 50
    assert asked | {"Mend all"} <= set(messages(tmp_path / "Rigidity_de.ts"))


@pytest.mark.slow
def test_an_update_keeps_translations(tmp_path):
    path = tmp_path / "Rigidity_de.ts"
    path.write_text(
        "<TS><context><name>Rigidity</name>"
        "<message><source>Apply</source><translation>Anwenden</translation></message>"
        "<message><source>Gone for good</source><translation>Fort</translation></message>"
        "</context></TS>"
    )
    extract(path)
    found = {source: (each.text, each.get("type")) for source, each in messages(path).items()}
    assert found["Apply"] == ("Anwenden", None)
    assert found["Gone for good"] == ("Fort", "vanished")
    assert found["Cancel"] == (None, "unfinished")


def test_a_damaged_file_is_left_alone(tmp_path):
    path = tmp_path / "Rigidity_de.ts"
    path.write_text("<TS><context>")
    result = extract(path)
    assert result.returncode == 1 and "Rigidity_de.ts" in result.stderr
    assert path.read_text() == "<TS><context>"
