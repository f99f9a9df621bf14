"""What the panel and the pictures both point at."""

import re

from freecad_rigidity import diagnose
from freecad_rigidity.core.diagnosis import Wording
from freecad_rigidity.core.diagnosis.report import Arrow, Dependency, Motion, Repair
from freecad_rigidity.core.diagnosis.words.wording import Style
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import H_AXIS, Constraint, Kind, Ref, Sketch
from freecad_rigidity.core.sketch.sentences import constraints_in, elements_in, naming
from freecad_rigidity.pictures.targets import numbers_to_show, refs_mentioned, visible_arrows


def test_a_sentence_knows_what_it_names_whatever_the_language_and_the_users_names():
    level = Constraint(Kind.Horizontal, Ref(0), name="Edge2 (2)")
    sketch = Sketch("S", "S", (Line((0, 0), (1, 0)),) * 2, (level, level))
    words = Wording(sketch, Style(translate={"{a}, {b}, {c}": "{c}，{b}，{a}，{c}"}.get))
    text = words.say(
        "{a}, {b}, {c}",
        a=words.element(Ref(H_AXIS)),
        b=words.numbered(level.name, [1]),
        c=words.element(Ref(0, 2)),
        unused=words.element(Ref(1)),
    )
    assert refs_mentioned(sketch, text) == [Ref(0, 2), Ref(H_AXIS)]
    assert constraints_in(text) == (1,)


def test_in_english_that_is_what_a_reader_finds_in_the_text(corpus):
    count = 0
    for _, sketch in list(corpus)[::4]:
        report = diagnose(sketch)
        findings = (*report.dependencies, *report.special_positions, *report.flips, *report.flaws)
        for text in (each.text for each in (*findings, *report.motions, *report.clusters)):
            plain = re.sub("“.*?”", "", text)
            names = re.findall(
                r"\b(?:(?:ExternalEdge|Edge|Vertex)\d+|RootPoint|[HV]_Axis)\b", plain
            )
            assert elements_in(text) == tuple(dict.fromkeys(names)), text
            assert set(map(int, re.findall(r"\((\d+)\)", plain))) <= set(constraints_in(text)), text
            count += bool(names)
    assert count > 1000


def test_a_large_set_numbers_only_what_it_cites():
    repairs = [Repair(naming("Delete it", constraints=[number])) for number in (27, 5)]
    words = {"explanation": naming("It is 4 mm long.", constraints=[12]), "repairs": repairs}
    assert numbers_to_show(Dependency("redundant", tuple(range(1, 28)), **words)) == [12, 27]
    assert numbers_to_show(Dependency("redundant", (1, 2, 12), **words)) == [1, 2, 12]


def test_thinning_arrows_never_loses_the_only_visible_one():
    arrows = [Arrow((x, 0), (1.0 if x == 1 else 0.001, 0)) for x in range(100)]
    assert visible_arrows(Motion("flex", (), "", tuple(arrows)), 12) == [arrows[1]]
