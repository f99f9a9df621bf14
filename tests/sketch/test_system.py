"""Rows by constraint and constraints by row say the same."""

from dataclasses import replace

from benchmarks.families import plate
from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref
from freecad_rigidity.core.sketch.system import System


def test_rows_and_owners_agree():
    sketch = plate(48)
    unused = replace(sketch.constraints[6], driving=False), Constraint(Kind.Block, Ref(2))
    system = System(replace(sketch, constraints=(*unused, *sketch.constraints)))
    slow = {}
    for row, owner in enumerate(system.owners):
        slow.setdefault(owner, []).append(row)
    assert slow.pop(0) == [row for rows in system.own_rows.values() for row in rows]
    assert [(n, list(rows)) for n, rows in system.rows_of.items()] == list(slow.items())
    assert len(system.rows_of) == len(sketch.constraints)
    assert not any(number in system.rows_of for number in (-1, 0, 1, 2, 999))
