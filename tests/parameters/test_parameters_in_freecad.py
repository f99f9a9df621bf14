"""The evaluator, the ranges and the settings, against real FreeCAD."""

import zipfile
from collections import Counter
from pathlib import Path

import pytest

from freecad_rigidity.core.diagnosis import Amount, FormulaError
from freecad_rigidity.core.diagnosis.parameters.driven_sketch import is_up_to_date
from freecad_rigidity.core.diagnosis.parameters.network import Network
from freecad_rigidity.core.sketch.formulas import Formulas, Variable
from freecad_rigidity.reading.document import read_document
from freecad_rigidity.reading.files import _expressions, _sketch_and_links
from freecad_rigidity.reading.stored_formulas import stored_formulas
from tests.builder import as_data
from tests.parameters import documents as d

HERE = Path(__file__).parent
EXPRESSIONS = """
1 + 2 * 3 - 4 / 8 | -2 ^ 2 | 2 ^ 3 ^ 2 | 2 ^ -1 | 10 - 3 - 2 | 7 % 4 | -7 % 4 | 1,5 + .5
3 mm + 1 cm | 2 in | 1 ft + 3 thou | 1 m / 4 | 1 / 2 mm | 2 mm ^ 2 | (2 mm) ^ 2
90 ° + 1 rad | 100 gon | 2 * pi * 3mm | e ^ 2 | 1 mm + 1 | 1 mm + 1 deg | 5 kg * 2 m / s ^ 2 / 1 N
7 mm % 2 mm | 7 mm % 2 | mod(7 mm; 2) | mod(-7; 4) | 1 / 0 | sqrt(-1) | 2 ^ (1 mm)
1 < 2 ? 3 mm : 4 mm | 1 > 2 ? 3 : 2 >= 2 ? 5 : 6 | 1 == 1 ? 2 : 1 / 0 | 2 mm > 1 ? 1 : 0
1 mm != 2 mm ? 1 : 0 | 1 mm == 1 ? 1 : 0 | <<a>> == <<a>> ? 1 : 0 | 1 + (2 <= 1 ? 10 : 20)
sin(30) | cos(60 deg) | tan(1 rad) | sin(1 mm) | asin(0.5) | acos(0.5) | atan(1)
atan2(1 mm; -1 mm) | 6 mm / 2 mm | 1e-3 * 2E2
sinh(1) | cosh(1) | tanh(1) | exp(1) | log(10) | log10(1000) | pow(2 mm; 3) | sqrt(9 mm ^ 2)
abs(-3 mm) | round(2.5) | round(-2.5 mm) | ceil(1.2 mm) | floor(-1.2) | trunc(-1.7)
hypot(3 mm; 4 mm) | hypot(1; 2; 2) | cath(5 mm; 4 mm) | min(3 mm; 1 cm) | max(1; 5; 2) | max(1, 2)
sum(1 mm; 2 mm) | average(1; 2; 6) | stddev(1; 2; 6) | count(1; 2) | min(1 mm; 1 deg)
"""
#: Small documents from several repositories, which between them have each common event.
DOCUMENTS = (
    "Obijuan+3D-parts/anillo-best-friends.FCStd",
    "heroineworshiper+utils/speaker2.FCStd",
    "heroineworshiper+utils/charger.FCStd",
    "mgesteiro+FreeCAD-models/giggling-eye.FCStd",
)


def _evaluated(texts):
    import FreeCAD

    from freecad_rigidity.core.diagnosis import FormulaError
    from freecad_rigidity.workbench.session.expressions import evaluate

    document = FreeCAD.newDocument()
    document.addObject("App::FeaturePython", "Holder")
    found = []
    for text in texts:
        try:
            found.append(evaluate(document, "Holder", text))
        except FormulaError:
            found.append(None)
    return found


def _agree(ours, theirs):
    if not isinstance(ours, Amount):
        return theirs == (None if isinstance(ours, FormulaError) else ours)
    return theirs == [pytest.approx(ours.value, rel=1e-12, abs=1e-12), list(ours.powers)]


def test_the_evaluator_agrees_with_freecad(freecad):
    texts = [text.strip() for line in EXPRESSIONS.strip().splitlines() for text in line.split("|")]
    texts += ["1' 6\""] * (freecad.version != "0.20")
    cells = [Variable("Sheet", f"A{n}", "cell", "", f"={text}") for n, text in enumerate(texts, 1)]
    network = Network(Formulas(tuple(cells), {}, None, {}, {}))
    rows = zip(texts, map(network.value, cells), freecad.run(_evaluated, texts=texts), strict=True)
    differing = [row for row in rows if not _agree(*row[1:])]
    assert not differing, str(differing)


def _limits(path):
    import FreeCAD

    from freecad_rigidity import read
    from freecad_rigidity.core.diagnosis import parameter_ranges
    from freecad_rigidity.workbench.session.expressions import evaluate

    document = FreeCAD.newDocument()
    document.addObject("App::FeaturePython", "Holder")
    found = parameter_ranges(read(path), engine=lambda _, text: evaluate(document, "Holder", text))
    return [limit for each in found.parameters for limit in (each.low, each.high)]


def test_freecads_engine_follows_a_division_and_a_sine(freecad, tmp_path):
    path = d.save(
        tmp_path,
        d.var_set(a=("Angle", 30), n=("Integer", 4)),
        d.sketch("Divided", d.triangle("200 mm / VarSet.n")),
        d.sketch("Turned", d.triangle("100 mm * sin(VarSet.a)")),
    )
    limits = freecad.run(_limits, path=str(path))
    assert limits == pytest.approx([5.739170, 44.427004, 3, 19], rel=1e-5)


def _formulas(shared):
    for path in sorted((shared / "corpus").glob("*/*.[Ff][Cc][Ss]td")):
        with zipfile.ZipFile(path) as archive:
            xml = archive.read("Document.xml")
            if b"<Expression " in xml or b'content="=' in xml:
                objects, version = read_document(archive)
                read = _expressions(objects)
                sketches = {
                    name: _sketch_and_links(each, read, version)[0]
                    for name, each in objects.items()
                    if each.is_sketch
                }
                yield stored_formulas(objects, sketches)


def test_so_it_does_on_all_expressions_of_the_corpus(freecad1, shared):
    """FreeCAD does each one's arithmetic again, and its stored results test our references."""
    ours = {}
    outcomes = Counter()
    for formulas in _formulas(shared):
        network = Network(formulas)

        def engine(_holder, text):
            lone = Variable("Sheet", "A1", "cell", "", f"={text}")
            value = ours[text] = Network(Formulas((lone,), {}, None, {}, {})).value(lone)
            if isinstance(value, FormulaError):
                raise value
            return value

        substituting = Network(formulas, engine)
        for each in formulas.variables:
            if each.formula and each.kind != "reference":
                value = network.value(each)
                other = substituting.value(each)
                if isinstance(value, FormulaError):
                    outcomes[value.cause] += 1
                    continue
                assert other == value, each
                if each.value is not None:
                    outcomes["stored" if is_up_to_date(network, each) else "differs"] += 1
    texts = [text for text, value in ours.items() if not isinstance(value, FormulaError)]
    answers = zip(texts, freecad1.run(_evaluated, texts=texts), strict=True)
    assert [text for text, answer in answers if not _agree(ours[text], answer)] == []
    assert outcomes["stored"] > 3000 and not outcomes["differs"]
    assert not outcomes["unknown"] and not outcomes["units"]


def test_real_parameters_meet_their_events_at_their_limits(modern_freecad, shared):
    paths = [shared / "corpus" / name for name in DOCUMENTS]
    found = modern_freecad.run(HERE / "limits_script.py", paths=paths, most=4)
    tried = [row for rows in found.values() for row in rows]
    assert [row for row in tried if row[3] != "confirmed"] == []
    assert len(tried) >= 12 and len({row[2] for row in tried}) >= 3


def test_a_setting_is_one_undo_step_and_reaches_the_other_sketch(freecad):
    shapes = {"triangle": as_data(d.triangle("").sketch()), "plate": as_data(d.plate("").sketch())}
    kinds = ["cell", "dimension", "constant dimension"]
    if freecad.version == "1.0":
        kinds += ["plain cell", "property", "constant"]
    answers = freecad.run(HERE / "setting_script.py", kinds=kinds, **shapes)
    assert list(answers) == kinds
    for kind, found in answers.items():
        assert found.pop("text").endswith("Window"), kind
        assert found.pop("again").endswith("has changed since the diagnosis"), kind
        assert found == {
            "broken": [False, 90, 90],
            "code": 0,
            "changed": ["Master", "Window"] if "dimension" in kind else ["Window"],
            "mended": [True, 50, 50],
            "steps": 1,
            "undone": [90, 90],
            "with a deletion": [0, 50],
        }, kind
