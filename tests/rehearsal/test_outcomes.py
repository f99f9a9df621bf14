"""What a rehearsal tells of open documents, in each real FreeCAD."""

import itertools
import math
from pathlib import Path

import pytest

from tests.harness.freecad import PROJECT

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def seen(freecad, tmp_path_factory):
    temporary = tmp_path_factory.mktemp("temporary")
    seen = freecad.run(
        HERE / "outcomes_script.py",
        folder=tmp_path_factory.mktemp("documents"),
        mods={"freecad-rigidity": PROJECT, "Jobs": HERE},
        env={"TMPDIR": str(temporary)},
    )
    return seen | {"left": [path.name for path in temporary.glob("rigidity*")]}


def test_mending_two_sketches_is_harmless(seen):
    scene = seen["repairs"]["mend"]
    assert scene["is_harmless"] and not scene["leaves_failing"] and not scene["breaks_model"]
    assert scene["text"] == "No solid will change."


def test_half_a_repair_harms_nothing_but_leaves_freecad_failing(seen):
    scene = seen["repairs"]["half"]
    assert scene["is_harmless"] and scene["leaves_failing"]
    assert scene["text"].startswith("FreeCAD will report redundant constraints.")


def test_gained_freedom_is_harm(seen):
    scene = seen["repairs"]["free"]
    assert not scene["is_harmless"] and scene["text"] == "Degrees of freedom gained: 1."


def test_a_changed_solid_is_told_and_previewed(seen):
    scene = seen["repairs"]["widen"]
    assert not scene["is_harmless"] and not scene["breaks_model"]
    assert scene["text"].splitlines() == [
        "“Cut” (volume +51.7%), “Body” (volume +50.0%) will change.",
        "The sketches will move by up to 30 mm.",
    ]
    volumes = {"Body": 36000, "Cut": 36000 - 250 * math.pi}
    assert seen["repairs"]["previews"] == pytest.approx(volumes)


def test_apply_does_as_rehearsed_in_one_step_with_one_recompute(seen):
    volume = pytest.approx(36000 - 250 * math.pi)
    expected = {"steps": ["Mend all"], "cuts": 1, "volume": volume, "is_as_rehearsed": True}
    assert seen["repairs"]["applied"] == expected


def test_a_split_breaks_the_model(seen):
    scene = seen["repairs"]["split"]
    assert scene["text"].startswith("It will break the model: “Cut” falls into 2 pieces.")


@pytest.mark.parametrize(("name", "reason"), [("refused", "99"), ("twice", "one edit at a time")])
def test_a_refusal_is_an_outcome(seen, name, reason):
    scene = seen["repairs"][name]
    assert scene["text"].startswith("It cannot be applied") and reason in scene["text"]
    assert not scene["is_harmless"]


def test_outcomes_rank_from_harmless_to_refused(seen):
    names = ["mend", "widen", "half", "split", "refused"]
    ranks = [seen["repairs"][name]["rank"] for name in names]
    assert all(better < worse for better, worse in itertools.pairwise(ranks))


def test_a_moved_drawing_changes_the_solid_though_not_its_volume(seen):
    scene = seen["moved_drawing"]
    assert scene["text"] == "“Block” will change.\nThe sketch will move by up to 7 mm."


def test_the_control_tells_what_a_mere_recompute_does(seen):
    left, recomputed, set_free = (seen["stale"][n] for n in ("left", "recomputed", "set_free"))
    assert left["is_harmless"]
    assert not recomputed["is_harmless"] and recomputed["text"].endswith("does that too.")
    # Only the mended sketch lets a later recompute reach the pad.
    assert not set_free["is_harmless"] and set_free["text"].endswith("sketch held up.")


def test_probes_agree_with_fresh_rehearsals(seen):
    texts = seen["probes"]["found"]
    split = "“Cut” falls into 2 pieces"
    assert texts[:4] == ["", split, "", "“Cut” leaves no solid"] and texts[5:] == ["", split, ""]
    assert texts[4] and texts[:5] == seen["probes"]["fresh"]


def test_setting_a_cell_does_not_recompute_what_reads_other_cells(seen):
    assert seen["probes"]["recomputed"] == ["Cut", "Hole", "Sheet", "Tool"]


@pytest.mark.parametrize(
    ("kind", "words"),
    [("fillet", ""), ("external", "loses external geometry"), ("attachment", "loses its attach")],
)
def test_a_lost_reference_is_named_and_does_not_outlast_its_probe(seen, kind, words):
    before, lost, after = seen["references"][kind]
    assert lost.startswith(f"“User” {words}") and before == after == ""


def test_a_flip_breaks_the_model(seen):
    assert seen["flip"] == "“BlockSketch” flips"


def test_unsaved_changes_of_linked_documents_count_and_nothing_is_touched(seen):
    assert seen["linked"] == {
        "open": "“Cut” (volume +50.0%) will change.",
        "file": "“Cut” (volume +25.0%) will change.",
        "is_untouched": True,
    }


def test_an_assembly_tells_which_parts_will_move(seen):
    if seen["version"][0] == "0":
        assert "assembly" not in seen
        return
    scenes = seen["assembly"]
    assert scenes["still"]["is_harmless"] and scenes["still"]["text"] == "No part will move."
    assert scenes["free"]["text"] == "Degrees of freedom gained: 6."
    assert scenes["thrown"]["text"].startswith("“Lid” will move by up to 159 mm.")
    assert not scenes["mend"]["breaks_model"] and "not hold" not in scenes["mend"]["text"]


def test_it_is_the_same_freecad_with_the_preferences_in_force(seen):
    assert (seen["inside"]["version"], seen["inside"]["number"]) == (seen["version"], 7)


def test_the_tour_runs_and_nothing_is_left(seen):
    failed, attempted = seen["tour"]
    assert attempted and not failed
    assert seen["left"] == [] and not Path(f"/proc/{seen['inside']['process']}").exists()


def _rehearse_from_a_thread(folder, models):
    import sys
    from concurrent.futures import ThreadPoolExecutor

    import FreeCAD
    import FreeCADGui

    from freecad_rigidity.editing import SetValue, outcome_text
    from freecad_rigidity.rehearsal import Rehearser, snapshot

    sys.path.append(models)
    from models import holed_block

    part, main = holed_block(), FreeCAD.newDocument()
    for document in (part, main):
        document.saveAs(f"{folder}/{document.Name}.FCStd")
    main.addObject("App::Link", "Link").LinkedObject = part.Cut
    main.recompute()
    main.save()
    views = [FreeCADGui.getDocument(each.Name) for each in (part, main)]
    for view in views:
        view.Modified = False
    snapshot(main)
    with Rehearser() as rehearser, ThreadPoolExecutor() as pool:
        task = pool.submit(rehearser.rehearse, snapshot(part), [SetValue("Tool", "LengthFwd", 200)])
        while not task.done():
            yield 50
    return outcome_text(task.result()), [view.Modified for view in views]


def test_the_gui_rehearses_in_a_thread_and_no_document_counts_as_modified(freecad11, tmp_path):
    seen = freecad11.run(_rehearse_from_a_thread, gui=True, folder=tmp_path, models=HERE)
    assert seen == ["“Tool” (volume +100.0%) will change.", [False, False]]
