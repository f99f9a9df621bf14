"""Write HTML and XML such that a string is always text, never markup."""

import html
import re

#: What XML forbids or a reader cannot see: controls, lone surrogates and direction overrides.
_UNSAFE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
_EMPTY_IN_HTML = frozenset({"meta"})
XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


class Markup(str):
    """A string that is markup already, and so is not escaped again."""


def tag(name: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """An element. ``font_size`` becomes font-size and ``class_`` class; None is left out."""
    pairs = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    if name in _EMPTY_IN_HTML:
        return Markup(f"<{name}{pairs}>")
    content = "".join(child if isinstance(child, Markup) else _escaped(child) for child in children)
    return Markup(f"<{name}{pairs}>{content}</{name}>")


def number(value: float) -> str:
    """A coordinate, to a tenth of a pixel."""
    return f"{value:.1f}".removesuffix(".0")


def _attribute(value: str | float) -> str:
    return _escaped(value) if isinstance(value, str) else number(value)


def _escaped(text: str) -> str:
    """A text as markup, with escapes such as \\x1b for the characters that are unsafe."""
    return html.escape(_UNSAFE.sub(lambda sign: ascii(sign[0])[1:-1], text))
