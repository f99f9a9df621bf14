"""What the panel and the pictures both point at."""

from freecad_rigidity.core.diagnosis.report import Arrow, Dependency, Motion, Repair
from freecad_rigidity.core.sketch.geometry import Line
from freecad_rigidity.core.sketch.model import H_AXIS, Ref, Sketch
from freecad_rigidity.pictures.subjects import numbers_to_show, refs_mentioned, visible_arrows


def test_a_sentence_names_whole_names_of_real_elements_once():
    sketch = Sketch("S", "S", (Line((0, 0), (1, 0)),), ())
    text = "Vertex2 of Edge1 is on H_Axis, unlike Edge12, MyVertex1 and Edge1."
    assert refs_mentioned(sketch, text) == [Ref(0, 2), Ref(0), Ref(H_AXIS)]


def test_a_large_set_numbers_only_what_it_cites():
    repairs = Repair("Delete Equal (27)"), Repair("Delete Equal (5)")
    words = {"explanation": "Edge3 is 4 mm long (12).", "repairs": repairs}
    assert numbers_to_show(Dependency("redundant", tuple(range(1, 28)), **words)) == [12, 27]
    assert numbers_to_show(Dependency("redundant", (1, 2, 12), **words)) == [1, 2, 12]


def test_thinning_arrows_never_loses_the_only_visible_one():
    arrows = [Arrow((x, 0), (1.0 if x == 1 else 0.001, 0)) for x in range(100)]
    assert visible_arrows(Motion("flex", (), "", tuple(arrows)), 12) == [arrows[1]]
