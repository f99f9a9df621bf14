"""docs/command-line.md names every command, flag and field."""

import dataclasses
import re

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.core.assembly import report as assembly_report
from freecad_rigidity.core.diagnosis import report
from tests.harness.freecad import PROJECT

MANUAL = (PROJECT / "docs/command-line.md").read_text(encoding="utf-8")
#: The classes that are described within another's section.
WITHIN = {"Part": "Dependency", "Margin": "SpecialPosition", "Guides": "SpecialPosition"}
WITHIN |= {"NewOffset": "AssemblyRepair", "Arrow": "Motion"}


def sections(level):
    parts = re.split(rf"^{level} (.*)\n", MANUAL, flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def help_of(capsys, *command):
    with pytest.raises(SystemExit, match="0"):
        main([*command, "--help"])
    return capsys.readouterr().out


def test_every_flag_is_described_under_its_command(capsys):
    commands = re.findall(r"^    (\w+)  ", help_of(capsys), re.MULTILINE)
    assert "check" in commands
    for command in commands:
        [text] = (text for title, text in sections("##").items() if f"`{command}`" in title)
        flags = {*re.findall(r"--[a-z-]+", help_of(capsys, command))} - {"--help"}
        assert flags <= {*re.findall(r"`(--[a-z-]+)", text)}


def classes(module):
    found = filter(dataclasses.is_dataclass, vars(module).values())
    return [kind for kind in found if kind.__module__ == module.__name__]


@pytest.mark.parametrize("kind", [*classes(report), *classes(assembly_report)])
def test_every_field_is_described_under_its_object(kind):
    texts = {title.title().replace(" ", ""): text for title, text in sections("###").items()}
    text = texts[WITHIN.get(kind.__name__, kind.__name__)]
    reported = [
        each.name for each in dataclasses.fields(kind) if each.metadata != report.UNREPORTED
    ]
    assert not [name for name in reported if f"`{name}`" not in text]
