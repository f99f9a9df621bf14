"""Dimensions that read a reference which they move themselves, and so drift."""

from collections.abc import Iterator

from ...numerics.tolerances import SIGNIFICANT
from ...sketch.formulas import dimension_key, dimension_number
from ...sketch.kinds import record
from ...sketch.system import SketchAnalysis
from ..report import Flaw
from ..words.wording import Wording
from .amounts import FormulaError
from .drive import Drive, network_of
from .standing import Standing
from .suspicion import is_reference_read

#: Each pair of a dimension and a reference costs a few solves.
_MOST_PAIRS = 8
_RECOMPUTES = 2


def drifting_dimensions(words: Wording, analysis: SketchAnalysis) -> Iterator[Flaw]:
    sketch = words.sketch
    may_drift = is_reference_read(sketch) and not analysis.placement.released
    network = network_of(sketch) if may_drift else None
    if network is None:
        return
    drives = [
        Drive(network, reference, [dimension])
        for number in sorted(analysis.system.rows_of)
        if (dimension := network.find(sketch.name, dimension_key(number)))
        for reference in network.upstream([dimension])
        if reference.kind == "reference" and reference.holder == sketch.name
    ]
    standing = Standing(words) if drives else None
    for drive in drives[:_MOST_PAIRS]:
        if standing and standing.is_sound and _moves_its_reference(standing, drive):
            yield _flaw(standing, drive)


def _moves_its_reference(standing: Standing, drive: Drive) -> bool:
    (number,) = drive.dimensions
    reference = dimension_number(drive.source)
    constraints = standing.words.sketch.constraints
    own, read = (
        1.0 if record(constraints[n - 1]).is_angle else standing.size for n in (number, reference)
    )
    nudged = standing.jumped_to({number: constraints[number - 1].value + SIGNIFICANT * own})
    change = nudged.measure(reference) - standing.measure(reference)
    return nudged.is_sound and abs(change) > SIGNIFICANT**2 * read


def _next_values(standing: Standing, drive: Drive) -> Iterator[float]:
    """What the dimension comes to at each further recompute."""
    (number,) = drive.dimensions
    reference = dimension_number(drive.source)
    shown = record(standing.words.sketch.constraints[reference - 1]).shown
    for _ in range(_RECOMPUTES):
        try:
            values = drive.at(shown(standing.measure(reference)))
        except FormulaError:
            return
        yield values[number]
        standing = standing.jumped_to(values)
        if not standing.is_sound:
            return


def _flaw(standing: Standing, drive: Drive) -> Flaw:
    words = standing.words
    (number,) = drive.dimensions
    reference = dimension_number(drive.source)
    constraints = [words.sketch.constraints[n - 1] for n in (number, reference)]
    values = [constraints[0].value, *_next_values(standing, drive)]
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
