"""Dimensions that read a reference which they move themselves, and so drift."""

from collections.abc import Iterator

from ...numerics.tolerances import SIGNIFICANT
from ...sketch.formulas import dimension_key, dimension_number
from ...sketch.kinds import record
from ...sketch.model import Sketch
from ...sketch.system import SketchAnalysis
from ..report import Flaw
from ..words.wording import Wording
from .amounts import FormulaError
from .driven_sketch import DrivenDimensions, SolvedSketch, network_of

#: Each pair of a dimension and a reference costs a few solves.
_MOST_PAIRS = 8
#: So many further values show the reader a drift.
_RECOMPUTES = 2


def drifting_dimensions(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    """A flaw for each dimension whose expression reads a reference that the dimension moves."""
    sketch = words.sketch
    may_drift = is_reference_read(sketch) and not analysis.placement.released
    network = network_of(sketch) if may_drift else None
    if network is None:
        return
    pairs = [
        DrivenDimensions(network, reference, [dimension])
        for number in sorted(analysis.system.rows_of)
        if (dimension := network.find(sketch.name, dimension_key(number)))
        for reference in network.upstream([dimension])
        if reference.kind == "reference" and reference.holder == sketch.name
    ]
    solved = SolvedSketch(words) if pairs else None
    for driven in pairs[:_MOST_PAIRS]:
        if solved and solved.is_sound and _moves_its_reference(solved, driven):
            yield _flaw(solved, driven)


def is_reference_read(sketch: Sketch) -> bool:
    """Whether any expression reads one of the sketch's reference dimensions."""
    return any(each.referenced and not each.driving for each in sketch.constraints)


def _moves_its_reference(solved: SolvedSketch, driven: DrivenDimensions) -> bool:
    """Whether a small edit of a dimension changes the reference that it reads."""
    (number,) = driven.dimensions
    reference = dimension_number(driven.source)
    constraints = solved.words.sketch.constraints
    own, read = (
        1.0 if record(constraints[n - 1]).is_angle else solved.size for n in (number, reference)
    )
    nudged = solved.jumped_to({number: constraints[number - 1].value + SIGNIFICANT * own})
    change = nudged.measure(reference) - solved.measure(reference)
    return nudged.is_sound and abs(change) > SIGNIFICANT**2 * read


def _next_values(solved: SolvedSketch, driven: DrivenDimensions) -> Iterator[float]:
    """What the dimension comes to at each further recompute."""
    (number,) = driven.dimensions
    reference = dimension_number(driven.source)
    shown = record(solved.words.sketch.constraints[reference - 1]).shown
    for _ in range(_RECOMPUTES):
        try:
            values = driven.at(shown(solved.measure(reference)))
        except FormulaError:
            return
        yield values[number]
        solved = solved.jumped_to(values)
        if not solved.is_sound:
            return


def _flaw(solved: SolvedSketch, driven: DrivenDimensions) -> Flaw:
    """The flaw of a drifting dimension, with its next values if it is not at rest."""
    words = solved.words
    (number,) = driven.dimensions
    reference = dimension_number(driven.source)
    constraints = [words.sketch.constraints[n - 1] for n in (number, reference)]
    values = [constraints[0].value, *_next_values(solved, driven)]
    shown = list(dict.fromkeys(words.value(number, value) for value in values))
    said = {"dimension": words.constraint(number), "reference": words.constraint(reference)}
    if len(shown) > 1:
        text = words.say(
            "{dimension} reads the reference {reference}, which depends on it in turn. So it "
            "drifts with each recompute: {values}.",
            values=", ".join(shown),
            **said,
        )
    else:
        text = words.say(
            "{dimension} reads the reference {reference}, which depends on it in turn. It is at "
            "rest now, but after an edit it drifts with each recompute.",
            **said,
        )
    refs = (ref for each in constraints for ref in each.refs)
    return Flaw(text, (number, reference), tuple(dict.fromkeys(map(words.sketch.name_of, refs))))
