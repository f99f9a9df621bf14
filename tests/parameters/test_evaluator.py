"""Our evaluator on odd and oversized input. test_parameters_in_freecad.py holds it to FreeCAD's."""

import random

import numpy as np
import pytest

from freecad_rigidity.core.diagnosis import Amount, FormulaError
from freecad_rigidity.core.diagnosis.parameters.network import Network
from freecad_rigidity.core.sketch.formulas import Formulas, Variable


def _value(*contents):
    """That of the last of the cells A1, A2 and so on."""
    cells = [Variable("Sheet", f"A{row}", "cell", "", each) for row, each in enumerate(contents, 1)]
    return Network(Formulas(tuple(cells), {"Sheet": "Sheet"}, None, {}, {})).value(cells[-1])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("=" + "(" * 500 + "1" + ")" * 500, "size"),
        ("=" + "1 + " * 5000 + "1", "size"),
        ("=9 ^ (9 ^ (9 ^ 9))", "undefined"),
        ("=1e999", "undefined"),
        ("=1 / 0", "undefined"),
        ("=A1", "circle"),
        ("=len(1)", "unknown"),
        ("=1 +", "unknown"),
        ("=sin(1; 2)", "undefined"),
        ("=2 * <<two>>", "text"),
    ],
    ids=lambda each: each[:20],
)
def test_bad_expressions_name_their_cause(content, cause):
    assert _value(content).cause == cause


def test_a_number_of_numpys_is_written_as_freecad_reads_it():
    assert Amount(np.float64(22.5), (0, 1, 0, 0)).literal == "22.5 deg"


def test_long_sums_and_long_chains_of_cells_need_no_recursion():
    assert _value("=" + "1+" * 3000 + "1") == Amount(3001)
    assert _value("0", *(f"=A{row} + 1" for row in range(1, 3000))) == Amount(2999)


def test_cells_that_each_read_the_last_twice_take_linear_time():
    assert _value("1", *(f"=A{row} + A{row}" for row in range(1, 101))) == Amount(2.0**100)


def test_ranges_of_cells_are_bounded():
    sums = [f"=sum(A1:A{row})" for row in range(1, 1200)]
    assert _value("1", *sums[:10]) == Amount(512)
    assert _value("1", *sums).cause == "size"


def test_any_jumble_gives_a_value_or_a_cause():
    words = [*"+-*/^%()?:;<>.#[]'\"", "1", "2,5", "mm", "deg", "A1", "A1:A1", "min(", "pi", "<<a>>"]
    draw = random.Random(0)
    kinds = {
        type(_value("3", "=" + " ".join(draw.choices(words, k=draw.randint(1, 6)))))
        for _ in range(3000)
    }
    assert kinds == {Amount, FormulaError, str}
