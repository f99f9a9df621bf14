"""The parts of ``fix`` that need no FreeCAD: its refusals, its search, and the written file."""

import io
import zipfile

import pytest

from freecad_rigidity.cli import main
from freecad_rigidity.cli.fix_files import replace_with_backup, write_new
from freecad_rigidity.cli.terminal import CommandError
from freecad_rigidity.rehearsal import DiskFull, RehearsalError, snapshot
from freecad_rigidity.rehearsal.fixing import Draft, Fault, Rejection, Search, Subject
from freecad_rigidity.rehearsal.saving import completed, refuse_cut_short
from tests.cli import running
from tests.reading.samples import archive


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as opened:
        return [(name, opened.read(name).decode()) for name in opened.namelist()]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["a.FCStd"], "--output --in-place is required"),
        (["a.FCStd", "-o", "./a.FCStd"], "that file is the input"),
        (["a.FCStd", "-o", "b.FCStd"], "that file exists"),
        (["a.FCStd", "-o", "gone/c.FCStd"], "there is no such folder"),
        (["a.FCStd", "-o", "."], "the name of a file is needed"),
        (["c.FCStd", "--in-place"], "there is no such file"),
        (["b.FCStd", "--in-place"], "not a FreeCAD document"),
        (["a.FCStd", "--in-place", "--timeout", "0"], "whole number"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    running.save(tmp_path / "a.FCStd", running.sketch("redundant"))
    (tmp_path / "b.FCStd").write_text("other")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["fix", *arguments]) == 2
    assert cause in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_that_was_written_meanwhile_is_kept(tmp_path):
    (path := tmp_path / "a.FCStd").write_text("theirs")
    with pytest.raises(CommandError, match="was changed while"):
        replace_with_backup(str(path), b"old", b"new")
    with pytest.raises(CommandError, match="exists"):
        write_new(str(path), b"new", str(path))
    assert [each.read_text() for each in tmp_path.iterdir()] == ["theirs"]


def test_in_place_keeps_a_symbolic_link(tmp_path):
    (path := tmp_path / "a.FCStd").write_text("old")
    (link := tmp_path / "link.FCStd").symlink_to(path)
    assert replace_with_backup(str(link), b"old", b"new") == f"{path}.bak"
    assert (link.is_symlink(), path.read_text()) == (True, "new")


def test_links_lead_to_the_same_files(tmp_path):
    def linking(*texts):
        return "".join(f'<XLink file="{text}"/>' for text in texts)

    far = tmp_path / "far/b.FCStd"
    (path := tmp_path / "a.FCStd").write_bytes(archive({"Document.xml": linking(far, "c&amp;d")}))
    copy = snapshot(path)
    saved = copy.write(tmp_path / "copy").read_bytes()
    for content in (None, saved):
        [(_, xml)] = members(copy.relinked(str(tmp_path / "out/a.FCStd"), content))
        assert xml == linking(far, "../c&amp;d")
    assert members(copy.relinked(str(path), saved)) == members(path.read_bytes())


def test_the_view_follows_the_model_and_gives_way_to_its_names():
    view = '<ColorList file="Colours"/><ColorList file="ViewColours"/>'
    old = {"Document.xml": '<Part file="Old.brp"/>', "Old.brp": "old", "GuiDocument.xml": view}
    old |= {"thumbnails/Thumbnail.png": "picture", "Colours": "first", "ViewColours": "second"}
    new = {"Document.xml": '<ColorList file="Colours"/>', "Colours": "of the model"}
    assert members(completed(archive(new), archive(old))) == [
        *new.items(),
        ("GuiDocument.xml", view.replace('"Colours', '"ViewViewColours')),
        ("thumbnails/Thumbnail.png", "picture"),
        ("ViewViewColours", "first"),
        ("ViewColours", "second"),
    ]


def test_a_saved_file_that_lacks_something_is_refused():
    old = archive({"Document.xml": '<Object type="Odd::Thing" name="Thing"/>'})
    new = archive({"Document.xml": "<Document></Document>"})
    with pytest.raises(RehearsalError, match=r"would lose Thing \(Odd::Thing\)"):
        completed(new, old)
    refuse_cut_short(new)
    with pytest.raises(DiskFull):
        refuse_cut_short(new[:-30])


def draft(mended, names):
    fault = Fault("redundant", "Redundancy", "Twice.", ("first", "second"))
    faulty = {name: Subject(name, name, (fault,), ()) for name in names if name not in mended}
    return Draft("".join(mended).encode(), faulty, ())


def test_the_search_keeps_repairs_that_are_harmless_only_together():
    def attempt(content, chosen):
        mended = {*content.decode(), *chosen}
        if "c" in chosen or chosen.get("d") == "first":
            return Rejection("Harm.", frozenset("cd"))
        return Rejection("Half.") if len(mended & {"a", "b"}) == 1 else draft(mended, "acbd")

    search = Search(draft("", "acbd"), attempt)
    search.run()
    made = {each.name: each.repair for each in search.changes}
    assert made == {"a": "first", "b": "first", "d": "second"}
    assert [(e.name, e.repair, e.reason) for e in search.left()] == [("c", "first", "Harm.")]


def test_the_search_ends_where_each_repair_causes_a_new_fault():
    search = Search(draft("", "a"), lambda _content, _chosen: draft("", "a"))
    search.run()
    assert search.left()[0].reason == "Not tried, as faults remain after 5 repairs."
