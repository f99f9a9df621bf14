"""A document's parameters, for the text and the page."""

from ..pictures.markup import Markup, tag
from .batch import Document


def parameter_lines(document: Document) -> list[tuple[str, str]]:
    """Pairs of a lead and a text."""
    inputs = document.inputs
    return [
        *(("Parameter:", each.text) for each in inputs.parameters),
        *(("Note:", note) for note in inputs.notes),
    ]


def parameter_cards(document: Document) -> list[Markup]:
    """One card for the page, unless there is nothing to say."""
    inputs = document.inputs
    texts = [*(each.text for each in inputs.parameters), *inputs.notes]
    listing = tag("div", tag("ul", *(tag("li", text) for text in texts)), class_="findings")
    return [tag("article", tag("h3", "Parameters"), listing, class_="wide")] if texts else []
