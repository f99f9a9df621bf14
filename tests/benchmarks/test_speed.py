"""The benchmark times what it says it does, and refuses wrong answers. No time is judged here."""

import pytest

from benchmarks import corpus, live, scaling, speed
from benchmarks.families import plate
from benchmarks.measuring import WrongVerdictError, checked_time
from freecad_rigidity import read
from tests.harness.collection import Collection
from tests.harness.freecad import PROJECT


def _rows(output):
    lines = [line for line in output.splitlines() if line and "---" not in line]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


@pytest.mark.parametrize("case", scaling.FAMILIES + scaling.AWKWARD, ids=lambda case: case.name)
@pytest.mark.parametrize("size", [120, 264])
@pytest.mark.slow
def test_a_sketch_has_about_its_size_and_the_verdict_that_it_was_built_for(case, size):
    sketch = case.make(size)
    assert len(sketch.constraints) == pytest.approx(size, rel=0.2)
    checked_time(case.name, sketch, case.expected(size), runs=1)


@pytest.mark.slow
def test_growth_is_measured_at_two_sizes(capsys):
    scaling.print_growth([scaling.FAMILIES[0]._replace(smaller=24)])
    _, (name, few, _, many, _, _, peak) = _rows(capsys.readouterr().out)
    assert (name, few, many) == ("plate", "25", "241")
    assert int(peak.removesuffix(" MB")) > 10


def test_real_sketches_are_checked_and_get_a_cause(capsys, tmp_path):
    sketches = {("plates", str(size)): plate(size) for size in (24, 48)}
    rows = {key: {"file": key[0], "sketch": key[1], "redundant": True} for key in sketches}
    corpus.print_corpus(Collection(tmp_path, rows, sketches))
    _, summary, _, *slowest = _rows(capsys.readouterr().out)
    assert summary[0] == "2" and sorted(row[1] for row in slowest) == ["24", "48"]
    assert all(row[-1].rpartition(",")[0] in corpus.STAGES.values() for row in slowest)

    rows["plates", "48"]["dof"] = 1
    with pytest.raises(WrongVerdictError, match="plates, 48, freedom"):
        corpus.print_corpus(Collection(tmp_path, rows, sketches))


@pytest.mark.usefixtures("freecad1")
def test_freecad_agrees_on_a_small_plate_and_is_stopped_on_a_large_one(capsys, tmp_path):
    speed.peer(tmp_path, sizes=(24, 600), patience=0.3)
    _, small, large = _rows(capsys.readouterr().out)
    assert small[0] == "25" and small[1].endswith(" ms") and "over" not in small[1]
    assert large[:2] == ["601", "over 300 ms"] and large[3].startswith("over ")


def test_live_sketches_are_checked_and_timed(freecad1, capsys):
    folder = PROJECT / "examples"
    sketches = {
        ("toggle_clamp.FCStd", each.name): each for each in read(folder / "toggle_clamp.FCStd")
    }
    rows = {key: {"file": key[0], "sketch": key[1], "group": "plain"} for key in sketches}
    example = Collection(folder, rows, sketches)
    live.print_large(freecad1, example, least=1)
    _, *timed, (summary,) = _rows(capsys.readouterr().out)
    assert len(timed) == len(rows) and summary.startswith("The median ratio is ")

    next(iter(rows.values()))["dof"] = 99
    with pytest.raises(WrongVerdictError, match="expected 99"):
        live.print_large(freecad1, example, least=1)


def test_an_unknown_section_is_named(monkeypatch, capsys):
    monkeypatch.setattr("sys.argv", ["speed", "plates"])
    with pytest.raises(SystemExit):
        speed.main()
    assert "no section 'plates'" in capsys.readouterr().err
