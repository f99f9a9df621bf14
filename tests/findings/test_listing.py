"""Every finding of a report is in the one list, and every front end draws on that list."""

import subprocess
import sys
from dataclasses import dataclass, fields, replace
from types import SimpleNamespace

import pytest

from freecad_rigidity.cli import batch, main
from freecad_rigidity.core.assembly import report as a
from freecad_rigidity.core.diagnosis import report as r
from freecad_rigidity.findings import (
    Severity,
    fail_on_choices,
    fail_on_words,
    headline,
    kinds,
    list_findings,
)
from freecad_rigidity.findings.model import Category, Kind
from tests.cli.reports import full_report
from tests.cli.running import save, sketch
from tests.harness.freecad import PROJECT

AT = (0.0, 0.0, 0.0)
GAP = r.ProfileFault("gap", (), (0, 0), "gap", features=("Pad",), alarm=True)
PAD = r.FailedFeature("Pad", "Base", "")
CONFLICT = a.JointDependency("conflicting", ("A", "B"), "conflict", (), AT)
SKETCH = replace(
    full_report(),
    flaws=(r.Flaw("flaw"),),
    pieces=(r.Piece("slot", "slot", (), text="slot"),),
    hardening=r.Repair("harden"),
    external_flips=(r.Flip(0, 1.0, (), (), "external flip"),),
    profile=(GAP,),
    profile_note="would pad",
    close_gaps=r.Repair("close"),
    failed_features=(PAD,),
)
ASSEMBLY = a.AssemblyReport(
    "Assembly",
    "Assembly",
    "conflicting",
    dof=1,
    unmet=(a.UnmetJoint("A", "unmet", (), 1.0, 0.0, False, AT, AT),),
    broken=(a.BrokenJoint("C", "broken", "part"),),
    unheld=(a.UnheldParts("unheld", ("P", "Q"), (), AT),),
    dependencies=(CONFLICT,),
    motions=(a.PartMotion("turn", "turns", (), (), AT, AT),),
    clusters=(a.PartGroup("rigid", (), (), AT),),
    special_positions=(a.DeadPoint("dead", "in line", (), (), AT),),
    notes=("note",),
)


def unlisted_fields(report, declared):
    """The fields that are not declared as no finding, and whose loss the list does not notice."""
    count = len(list_findings(report))
    return [
        field.name
        for field in fields(report)
        if field.name not in declared
        and len(list_findings(replace(report, **{field.name: field.default}))) == count
    ]


@pytest.mark.parametrize("report", [SKETCH, ASSEMBLY], ids=["sketch", "assembly"])
def test_each_field_of_a_report_is_listed_or_declared_as_no_finding(report):
    declared = kinds.NO_FINDINGS[type(report).__name__]
    assert declared <= {field.name for field in fields(report)}
    advice = "fill it in this test's report, and enter it in findings/kinds.py"
    assert unlisted_fields(report, declared) == [], advice


@dataclass(frozen=True)
class LaterReport(r.Report):
    cracks: tuple[r.Flaw, ...] = ()


CRACK = r.Flaw("Edge1 is cracked.", elements=("Edge1",), repairs=(r.Repair("Weld it"),))
CRACKED = LaterReport("Sketch", "Sketch", "fully-constrained", 0, cracks=(CRACK,))


def test_a_field_that_nobody_has_entered_is_noticed():
    assert "cracks" in unlisted_fields(CRACKED, kinds.NO_FINDINGS["Report"])


@pytest.fixture
def cracks():
    """The one entry of the recipe in docs/architecture.md."""
    counts = "1 crack", "{count} cracks"
    kind = Kind("crack", Severity.FAULT, "Crack", "Crack", fail_on=("crack",), count=counts)
    category = Category("crack", lambda report: report.cracks, [kind])
    kinds.OF_SKETCHES.append(category)
    yield
    kinds.OF_SKETCHES.remove(category)


def test_one_entry_brings_a_new_kind_to_every_front_end(cracks, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(batch, "examine", lambda *_: SimpleNamespace(report=CRACKED, analysis=None))
    path, page = save(tmp_path / "a.FCStd", sketch("fully-constrained")), tmp_path / "page.html"
    assert main(["check", path, "--html", str(page)]) == 0
    assert "    Crack: Edge1 is cracked.\n      Mend: Weld it\n" in capsys.readouterr().out
    html = page.read_text(encoding="utf-8")
    assert "<b>Crack:</b> Edge1 is cracked." in html and '<g class="mark m0"><path' in html
    assert main(["check", path, "--fail-on", "crack"]) == 1
    assert headline(CRACKED) == ("conflicting", "1 crack", "Nothing can move.")
    assert "cracks" not in unlisted_fields(CRACKED, kinds.NO_FINDINGS["Report"])


def test_every_fault_can_fail_a_check_and_reaches_the_headline():
    table = [kind for each in (*kinds.OF_SKETCHES, *kinds.OF_ASSEMBLIES) for kind in each.kinds]
    serious = [kind for kind in table if kind.severity <= Severity.WARNING]
    assert all(kind.fail_on for kind in serious)
    uncounted = {kind.name for kind in serious if not (kind.count or kind.summary)}
    # The headline has words of its own for these.
    assert uncounted == {"left-out", "failed-feature"}


def test_the_manual_names_every_word_of_fail_on():
    manual = (PROJECT / "docs/command-line.md").read_text(encoding="utf-8")
    section = manual.partition("### Choosing what fails")[2].partition("###")[0]
    assert [word for word in fail_on_choices() if f"`{word}`" not in section] == []


def test_the_words_of_fail_on():
    assert fail_on_words(SKETCH) == {
        *("redundant", "singular", "under-constrained", "flaw", "special-position", "flip"),
        *("profile", "gap", "failed-feature"),
    }
    assert fail_on_words(ASSEMBLY) == {"assembly", "unmet", "broken", "unheld", "conflicting"}


def test_a_conflict_in_an_incomplete_assembly_is_one_still():
    report = a.AssemblyReport("A", "A", "incomplete", dependencies=(CONFLICT,))
    assert "conflicting" in fail_on_words(report)
    assert headline(report).summary.endswith("The rest has 1 conflict.")


def test_a_singular_set_is_a_fault_only_if_sketcher_rejects_it():
    singular = r.Dependency("singular", (1, 2), because=(3,))
    report = r.Report("S", "S", "singular", 0, dependencies=(singular,))
    fragile = "fragile", "Fully constrained", "It is fragile in one place."
    assert headline(report, rejected={4}) == fragile
    assert headline(report, rejected={3}) == ("singular", "1 singularity", "Nothing can move.")


def test_the_headline_counts_faults_and_tells_of_the_rest():
    assert headline(replace(SKETCH, profile=(replace(GAP, also_at=((1, 1),)),))) == (
        "redundant",
        "1 redundancy, 2 gaps",
        "“Base” fails. 7 degrees of freedom are left. It is fragile in one place.",
    )
    assert headline(ASSEMBLY) == (
        "conflicting",
        "1 unmet joint, 1 broken joint, 1 conflict",
        "1 degree of freedom is left. Nothing holds 2 of its parts. It stands at a dead point.",
    )


def test_a_failed_feature_without_a_known_cause_sets_the_icon():
    report = r.Report("S", "S", "fully-constrained", 0, failed_features=(PAD,))
    summary = "“Base” failed at its last recompute."
    assert headline(report) == ("profile", "Fully constrained", summary)


def test_titles_and_counts_are_translated():
    german = {"Gap": "Lücke", "{count} gaps": "{count} Lücken"}
    report = r.Report("S", "S", "fully-constrained", 0, profile=(GAP, GAP))

    def say(text):
        return german.get(text, text)

    assert [each.title for each in list_findings(report, say)] == ["Lücke", "Lücke"]
    assert headline(report, say).text == "2 Lücken"


def test_parsing_the_flags_loads_no_core():
    code = """
import sys
from freecad_rigidity.cli.flags import parse_arguments
parse_arguments(["check", "a", "--fail-on", "gap"])
assert not [name for name in sys.modules if "core.diagnosis" in name or name == "numpy"]
"""
    subprocess.run([sys.executable, "-c", code], cwd=PROJECT, check=True)
