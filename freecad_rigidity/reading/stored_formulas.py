"""The formulas of a file."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from ..core.sketch.formulas import Formulas, Variable
from ..core.sketch.model import Sketch
from .document import StoredObject
from .variables import (
    NUMBER_TYPES,
    cell_variables,
    dimension_variables,
    property_variables,
    words_in,
)

_FLAGS = {"true": "1", "false": "0"}


def stored_formulas(
    objects: Mapping[str, StoredObject], sketches: Mapping[str, Sketch]
) -> Formulas:
    variables: list[Variable] = []
    for name, stored in objects.items():
        if (cells := stored.find("cells", "Cells")) is not None:
            variables += cell_variables(name, cells)
    sheets = {cell.holder for cell in variables}
    bindings = {name: stored.bindings for name, stored in objects.items()}
    texts = [text for own in bindings.values() for binding in own for text in binding]
    words = words_in([*texts, *(cell.formula for cell in variables)])
    for name, stored in objects.items():
        # A sheet may also store what its cells last came to, as properties.
        numbers = {} if name in sheets else dict(_numbers(stored, words))
        variables += property_variables(name, numbers, bindings[name])
        if name in sketches:
            variables += dimension_variables(name, sketches[name].constraints)
    placed = [each for each in objects.values() if "Placement" in each.properties]
    built_on = {each.name: each.built_on for each in placed if each.built_on is not None}
    return Formulas(
        tuple(variables),
        {name: stored.label for name, stored in objects.items()},
        built_on or None,
        {name: sources for name in sketches if (sources := _projected(objects[name]))},
        {
            name: "" if link.get("file") else link.get("name", "")
            for name, stored in objects.items()
            if (link := stored.find("LinkedObject", "XLink")) is not None
        },
    )


def _numbers(stored: StoredObject, words: set[str]) -> Iterator[tuple[str, tuple[str, float]]]:
    for name, holder in stored.properties.items():
        if name in words and holder.get("type") in NUMBER_TYPES and len(holder):
            text = holder[0].get("value", "")
            # Without its value, the property is named as one that cannot be followed.
            with suppress(ValueError):
                yield name, (holder.attrib["type"], float(_FLAGS.get(text, text)))


def _projected(sketch: StoredObject) -> tuple[str, ...]:
    listing = sketch.find("ExternalGeometry", "LinkSubList")
    links = () if listing is None else listing.iter("Link")
    return tuple(dict.fromkeys(link.get("obj", "") for link in links))
