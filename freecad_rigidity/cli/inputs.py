"""The inputs of a document whose true range can be asked for, and why others cannot."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..core.diagnosis import Network, Parameter, Variable, record, unlimited_parameter
from ..reading.archive import open_archive
from ..reading.document import StoredObject, read_document
from ..reading.errors import Unreadable
from ..reading.stored_formulas import stored_formulas
from ..reading.variables import NUMBER_TYPES, property_variables
from ..rehearsal.inputs import Input
from .batch import Document, Request


class Choice(NamedTuple):
    """An input, what ``--vary`` may call it, and whether it is tried without ``--vary``."""

    source: Input
    names: tuple[str, ...]
    is_default: bool
    #: If it sets no dimension: its entry, which the report gains only if it is tried.
    parameter: Parameter | None = None


@dataclass
class Choices:
    """What ``--vary`` may name in one document."""

    offered: list[Choice] = field(default_factory=list)
    #: By name, a clause on why something that exists cannot be varied.
    refused: dict[str, str] = field(default_factory=dict)


def choices_of(document: Document, request: Request) -> Choices:
    """A document's parameters, its dimensions, and then its other cells and properties."""
    choices = Choices()
    for each in document.inputs.parameters:
        source = Input.of_parameter(each)
        names = each.name, each.label, f"{source.object}.{source.key}"
        choices.offered.append(Choice(source, names, True))
    _add_dimensions(choices, document)
    if request.ranges and not document.error:
        _add_numbers(choices, document, request)
    return choices


def _add_dimensions(choices: Choices, document: Document) -> None:
    for sketch, report in zip(document.sketches, document.reports, strict=True):
        ranges = {each.constraint: each for each in report.ranges}
        for number, row in enumerate(sketch.constraints, 1):
            ends = [f":{number}", *([f".Constraints.{row.name}"] if row.name else [])]
            names = tuple(start + end for start in (sketch.name, sketch.label) for end in ends)
            if number in ranges:
                # Nobody types into a dimension that an expression sets.
                is_default = bool(row.name and not row.expression)
                source = Input.of_dimension(sketch, ranges[number])
                choices.offered.append(Choice(source, names, is_default))
            elif record(row).is_dimension and row.driving and row.active:
                why = "it has no range in its sketch; mend the sketch first"
                choices.refused |= dict.fromkeys(names, why)
            else:
                choices.refused |= dict.fromkeys(names, "it is no active, driving dimension")


def _add_numbers(choices: Choices, document: Document, request: Request) -> None:
    """Add the cells and properties that set no dimension."""
    try:
        with open_archive(document.path) as archive:
            objects, _ = read_document(archive)
    except Unreadable:  # It has changed since the diagnosis, which the recompute will report.
        return
    formulas = stored_formulas(objects, {})
    variables = {(v.holder, v.key): v for v in _named_properties(objects, request.vary)}
    variables |= {(each.holder, each.key): each for each in formulas.variables}
    network = Network(replace(formulas, variables=tuple(variables.values())))
    offered = {(each.source.object, each.source.key) for each in choices.offered}
    features = {name for name, each in objects.items() if "Placement" in each.properties}
    for place, variable in variables.items():
        if place in offered:
            continue
        names = network.name(variable), network.label(variable), ".".join(place)
        if why := _why_refused(network, variable, request):
            choices.refused |= dict.fromkeys(names, why)
            continue
        reached = {each.holder for each in network.downstream([variable])}
        is_default = variable.holder not in features and not features.isdisjoint(reached)
        parameter = unlimited_parameter(network, variable)
        choices.offered.append(Choice(Input.of_parameter(parameter), names, is_default, parameter))


def _named_properties(
    objects: Mapping[str, StoredObject], names: Sequence[str]
) -> Iterator[Variable]:
    """The number properties of these names, also if no expression mentions them."""
    for holder, _, key in (name.rpartition(".") for name in names):
        for name, stored in objects.items():
            found = stored.properties.get(key) if holder in (name, stored.label) else None
            if (
                found is None
                or found.get("type") not in NUMBER_TYPES
                or "cells" in stored.properties
            ):
                continue
            try:
                value = float(found[0].attrib["value"])
            except (LookupError, ValueError):
                continue
            yield from property_variables(
                name, {key: (found.attrib["type"], value)}, stored.bindings
            )


def _why_refused(network: Network, variable: Variable, request: Request) -> str:
    """A clause on why a cell or property cannot be varied. Empty if it can."""
    if network.formula(variable).referents:
        sources = filter(network.is_input, network.upstream([variable]))
        names = " or ".join(map(network.label, sources))
        return f"it is a formula; vary {names or 'what it reads'}"
    if not network.is_input(variable):
        return "it holds no number"
    if request.is_narrowed:
        return "it sets no dimension of what is checked; leave out --sketch and --assembly"
    return ""
