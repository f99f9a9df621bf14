"""The text that check prints."""

import re
from dataclasses import replace

import pytest

from freecad_rigidity.cli.batch import Document, Result
from freecad_rigidity.cli.text import TextReport
from freecad_rigidity.core.diagnosis.report import Dependency, Repair, Report
from tests.cli.reports import full_report, texts
from tests.cli.running import NASTY


@pytest.fixture
def printed(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "60")

    def text_of(*reports, show_all=False):
        document = Document("part.FCStd", results=[*map(Result, reports)])
        text = TextReport(show_all=show_all)
        text.add(document)
        text.finish([document])
        return capsys.readouterr().out

    return text_of


def test_worst_comes_first_and_clean_sketches_share_a_line(printed):
    fault = Dependency("redundant", (1, 2, 3, 4, 9), explanation="Why.", repairs=(Repair("Fix."),))
    assert printed(
        Report("A", "A", "fully-constrained", 0),
        Report("B", "Lid", "under-constrained", 2),
        Report("C", "Base", "fully-constrained", 0),
        Report("D", "D", "redundant", 1, dependencies=(fault,), repair=Repair("Fix.")),
    ).splitlines() == [
        "part.FCStd",
        "  Redundant: D, 1 degree of freedom",
        "    Redundancy in constraints 1–4, 9",
        "      Why.",
        "      Mend: Fix.",
        "",
        "  Under-constrained: Lid (B), 2 degrees of freedom",
        "",
        "  Fully constrained: A, Base (C)",
        "",
        "4 sketches in 1 file: 1 redundant, 1 under-constrained, 2",
        "  fully constrained.",
    ]


def test_minor_findings_wait_for_all(printed):
    report = full_report(".")
    brief, whole = printed(report), printed(report, show_all=True)
    for text in texts(report.as_dict()):
        assert text in whole
        assert (text in brief) != text.startswith("minor")
    assert "and 3 more free pieces; --all lists them." in brief
    assert "--all" not in whole


def test_a_long_set_is_cut_short(printed):
    fault = Dependency("conflicting", tuple(range(1, 200, 2)))
    report = Report("A", "A", "conflicting", 0, dependencies=(fault,))
    assert "17, 19 and 90 more" in " ".join(printed(report).split())
    assert "199" in printed(report, show_all=True)


def test_lines_fit_and_keep_a_number_with_its_name(printed):
    notes = ["x" * pad + " Distance (15) is 12 mm" * 5 for pad in range(25)]
    text = printed(replace(full_report(), notes=tuple(notes)), show_all=True)
    assert max(map(len, text.splitlines())) <= 60
    assert not re.search(r"^ *(\(15\)|mm)", text, re.MULTILINE)


def test_no_text_steers_the_terminal(printed):
    report = full_report(f"\x1b[2J\0{NASTY}")
    text = printed(report, show_all=True)
    assert text.replace("\n", "").isprintable()
    assert text.count("日本") == len(texts(report.as_dict())) + 2
