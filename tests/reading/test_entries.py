"""Reading only the changed entries of a list is held against reading all of it."""

import random

import pytest

from freecad_rigidity.reading import limits
from freecad_rigidity.reading.changed_entries import Entries, parse_dump
from freecad_rigidity.reading.errors import Unreadable


def _dump(entries, count=None):
    count = len(entries) if count is None else count
    lines = "<Content>", f'<List count="{count}">', *entries, "</List>", "</Content>\n"
    return "\n    ".join(lines).encode()


def _reader():
    parsed = []

    def read_entry(element):
        parsed.append([element.get("name"), len(element)])
        return parsed[-1]

    return Entries("Row", "rows", read_entry), parsed


@pytest.mark.parametrize("seed", range(10))
def test_through_random_edits(seed):
    rng, rows, (reader, _) = random.Random(seed), [], _reader()
    for _ in range(40):
        name = rng.choice(["a", "ü", "&lt;Row ", "a > b", "\x01", str(rng.random())])
        new = rng.choice([f'<Row name="{name}" />', f'<Row  name="{name}"><Part/></Row>'])
        place = rng.randrange(len(rows) + 1)
        rows[place : place + rng.choice([0, 0, 1, 2])] = [new] * rng.choice([0, 1, 2])
        whole = [[each.get("name"), len(each)] for each in parse_dump(_dump(rows))]
        assert reader.read(_dump(rows)) == whole


def test_an_unchanged_entry_is_not_parsed_again():
    rows, (reader, parsed) = [f'<Row name="{n}"/>' for n in range(5)], _reader()
    before = reader.read(_dump(rows))
    parsed.clear()
    after = reader.read(_dump([rows[0], '<Row name="new"/>', *rows[3:]]))
    assert parsed == [["new", 0]] and after[0] is before[0] and after[2] is before[3]


def test_only_the_last_reading_is_remembered():
    reader, parsed = _reader()
    for name in "aba":
        reader.read(_dump([f'<Row name="{name}"/>']))
    assert len(parsed) == 3


@pytest.mark.parametrize(
    "odd", ['<Row name="a"><Row name="inner"/></Row>', '<Row\tname="a"><Part/></Row>']
)
def test_entries_that_cannot_be_cut_apart_are_read_whole(odd):
    reader, _ = _reader()
    for _ in range(2):
        assert reader.read(_dump([odd, '<Row name="b"/>'])) == [["a", 1], ["b", 0]]


def test_a_bad_list_is_refused_although_its_entries_are_known(monkeypatch):
    rows, (reader, _) = ['<Row name="a"/>', '<Row name="b"/>'], _reader()
    reader.read(_dump(rows))
    with pytest.raises(Unreadable, match="should have 3 entries but has 2"):
        reader.read(_dump(rows, 3))
    with pytest.raises(Unreadable, match=r"damaged .*line 5"):
        reader.read(_dump([*rows, '<Row name="&"/>']))
    monkeypatch.setattr(limits, "SKETCH_ITEMS", 1)
    with pytest.raises(Unreadable, match="over the limit of 1"):
        reader.read(_dump(rows))
