"""The benchmark of profiles times outlines that have the faults it says. No time is judged."""

import pytest

from benchmarks import profiles


@pytest.mark.slow
def test_each_outline_is_timed_at_two_sizes():
    rows = list(profiles.growth([120, 240]))
    assert [(row[0], len(row)) for row in rows] == [(name, 7) for name in profiles.OUTLINES]


def test_alarms_are_counted_and_named(capsys):
    profiles.print_real([("file", profiles.outline(name, 40)) for name in profiles.OUTLINES])
    output = capsys.readouterr().out
    assert "2 of 3 profiles" in output and "| file with gaps | gap, unjoined |" in output
