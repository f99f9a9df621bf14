"""Work on arrays against the same in loops."""

import numpy as np
import pytest

from freecad_rigidity.core.numerics.grouping import Groups, distinct


@pytest.mark.parametrize("count", [1, 7, 256, 257, 70_000])
@pytest.mark.parametrize("length", [0, 5, 400])
def test_groups_and_distinct_values(count, length):
    rng = np.random.default_rng(count + length)
    keys, values = count - 1 - rng.integers(min(count, 300), size=(2, length))
    asked = [*keys[:9], 0, count - 1]
    slow = [value for each in asked for key, value in zip(keys, values, strict=True) if key == each]
    groups = Groups(keys, values, count)
    assert groups.of(asked).tolist() == slow and not len(groups.of([]))
    assert groups.of([0]).tolist() == values[keys == 0].tolist()
    assert distinct(keys, count).tolist() == sorted(set(keys))
