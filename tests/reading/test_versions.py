"""A file's sketches carry the version that saved it."""

import pytest

from freecad_rigidity import read
from tests.reading import samples as s


def saved_by(version, folder, curves, rows=()):
    xml = s.document(s.sketch(curves, rows))
    if version is not None:
        xml = xml.replace("<Document ", f'<Document ProgramVersion="{version}" ')
    (sketch,) = read(s.save(folder, xml))
    return sketch


@pytest.mark.parametrize(
    ("text", "version"),
    [("1.1R44794 (Git)", "1.1"), ("26.3R", "26.3"), ("?", "1.0"), (None, "1.0")],
)
def test_the_version_is_read(tmp_path, text, version):
    assert str(saved_by(text, tmp_path, [s.line()]).version) == version


@pytest.mark.parametrize(
    ("curve", "rows", "is_unknown"),
    [
        (s.line(), [s.constraint(20)], True),
        (s.line(), [s.constraint(15, InternalAlignmentType=12)], True),
        (s.line(), [s.constraint(6, ElementIds="0 0 0 0", ElementPositions="0 0 0 0")], True),
        (s.geometry("Clothoid"), [], True),
        (s.line(), [s.constraint(6, Value="1,5")], False),
        (s.conic("Circle"), [], False),
    ],
)
def test_only_an_unknown_form_from_a_newer_freecad_is_called_newer(
    tmp_path, curve, rows, is_unknown
):
    (new,) = saved_by("26.3R", tmp_path, [curve], rows).problems
    (old,) = saved_by("1.1R", tmp_path, [curve], rows).problems
    assert ("comes from FreeCAD 26.3 and is newer than this add-on" in new) == is_unknown
    assert "cannot be read" in old
