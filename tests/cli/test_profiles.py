"""What check says of a profile and its features, and which findings fail it."""

import json
from typing import get_args

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.core.diagnosis import ProfileKind
from freecad_rigidity.core.sketch.model import Kind
from freecad_rigidity.findings import fail_on_choices
from tests.cli.running import save, sketch
from tests.reading import samples

_OPEN = [samples.line(0, 0, 9, 0), samples.line(9, 0, 9, 9), samples.line(9, 9, 0, 0.01)]


def pad(error=None, label="Pad"):
    profile = samples.tag("LinkSub", value="Sketch")
    named = samples.tag("String", value=label)
    _, data = samples.thing("Pad", Profile=profile, Label=named)
    failure = {} if error is None else {"Invalid": 1, "Error": error}
    return samples.tag("Object", type="PartDesign::Pad", name="Pad", **failure), data


@pytest.fixture
def gap(tmp_path):
    failed = pad("Wire is not <closed>.", label="Base <b>")
    return save(tmp_path / "gap.FCStd", samples.sketch(_OPEN, []), failed)


@pytest.fixture
def layout(tmp_path):
    return save(tmp_path / "layout.FCStd", samples.sketch(_OPEN, []))


def test_the_text_puts_a_failed_feature_beside_its_cause(gap, capsys):
    assert main(["check", gap]) == 0
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    assert lines[1].endswith("faulty profile") and "1 with a faulty profile" in lines[-1]
    assert lines[2] == "Fails: “Base <b>”. FreeCAD says: Wire is not <closed>."
    assert lines[3].startswith("Gap:") and lines[4].startswith("Mend:")


def test_so_does_the_page_with_a_ring(gap, tmp_path):
    main(["check", gap, "--html", str(tmp_path / "page.html")])
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "“Base &lt;b&gt;”" in page and "<b>Gap:</b>" in page and "faulty profile" in page
    assert 'r="11" fill="none" stroke="var(--angular)"' in page


def test_so_does_the_json(gap, capsys):
    main(["check", gap, "--json"])
    (report,) = json.loads(capsys.readouterr().out)["documents"][0]["sketches"]
    assert [each["name"] for each in report["failed_features"]] == ["Pad"]
    assert (report["profile"][0]["kind"], report["profile"][0]["features"]) == ("gap", ["Pad"])


def test_ends_that_merely_meet_make_a_working_profile_fragile(tmp_path, capsys):
    closed = [*_OPEN[:2], samples.line(9, 9, 0, 0)]
    joints = [samples.constraint(Kind.Coincident, (side, 2), (side + 1, 1)) for side in (0, 1)]
    path = save(tmp_path / "a.FCStd", samples.sketch(closed, joints), pad())
    assert main(["check", path, "--fail-on", "unjoined"]) == 1
    told = capsys.readouterr().out
    assert "fragile profile" in told and "Not joined:" in told and "faulty" not in told


def test_an_open_sketch_that_nothing_uses_is_mentioned_only_on_request(layout, capsys):
    assert main(["check", layout, "--fail-on", "gap,profile"]) == 0
    assert "profile" not in capsys.readouterr().out.lower().replace(layout.lower(), "")
    main(["check", layout, "--all"])
    told = capsys.readouterr().out
    assert "Profile:" in told and "Gap:" in told and "faulty" not in told


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        (["gap"], 1),
        (["profile"], 1),
        (["failed-feature"], 1),
        (["under-constrained"], 1),
        (["tiny, Gap"], 1),
        (["gap", "--fail-on", "tiny"], 1),
        (["crossing,redundant,conflicting,singular,flip,flaw"], 0),
    ],
)
def test_fail_on_chooses_the_findings_that_fail(gap, flags, code):
    assert main(["check", gap, "--fail-on", *flags]) == code


@pytest.mark.parametrize(
    ("status", "kind", "code"),
    [
        ("redundant", "redundant", 1),
        ("redundant", "conflicting", 0),
        ("conflicting", "conflicting", 1),
        ("fully-constrained", "under-constrained", 0),
        ("incomplete", "gap", 2),
    ],
)
def test_it_replaces_the_default_kinds_but_hides_no_error(tmp_path, status, kind, code):
    assert main(["check", save(tmp_path / "a.FCStd", sketch(status)), "--fail-on", kind]) == code


@pytest.mark.parametrize(("kinds", "hint"), [("gaps", "did you mean 'gap'"), ("gap,", "the kinds")])
def test_an_unknown_kind_is_an_error(gap, capsys, kinds, hint):
    assert main(["check", gap, "--fail-on", kinds]) == 2
    out, err = capsys.readouterr()
    assert not out and "is no kind of finding" in err and hint in err and "unjoined" in err


def test_every_kind_of_profile_fault_can_be_chosen():
    assert set(get_args(ProfileKind)) < set(fail_on_choices())
