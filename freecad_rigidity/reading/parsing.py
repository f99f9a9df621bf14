"""FreeCAD's XML, parsed within limits, and the values in its attributes."""

from collections.abc import Container
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from . import limits
from .errors import Unreadable, quoted


class _Builder:
    """Builds a tree without text, and without the properties that nobody asked for."""

    def __init__(self, properties: Container[str], types: Container[str]) -> None:
        self.tree = TreeBuilder()
        self._types = types
        self._properties = properties
        self._count = 0
        self._depth = 0
        self._skipped_depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._count += 1
        self._depth += 1
        if self._depth > limits.XML_DEPTH:
            raise Unreadable(f"its XML is nested deeper than the limit of {limits.XML_DEPTH}")
        if self._count > limits.XML_ELEMENTS:
            raise Unreadable(f"its XML has more elements than the limit of {limits.XML_ELEMENTS:,}")
        if self._skipped_depth or (
            tag == "Property"
            and attributes.get("name") not in self._properties
            and not (attributes.get("type") in self._types and "name" in attributes)
        ):
            self._skipped_depth += 1
        else:
            self.tree.start(tag, attributes)

    def end(self, tag: str) -> None:
        self._depth -= 1
        if self._skipped_depth:
            self._skipped_depth -= 1
        else:
            self.tree.end(tag)


def _refuse_declarations(*_: object) -> None:
    raise Unreadable("its XML has a DOCTYPE, which can declare entities; FreeCAD writes none")


def parse(xml: bytes, properties: Container[str] = (), types: Container[str] = ()) -> Element:
    """Parse XML. Of its ``Property`` elements, only those with these names or types are kept."""
    builder = _Builder(properties, types)
    parser = expat.ParserCreate()
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.StartDoctypeDeclHandler = _refuse_declarations
    try:
        parser.Parse(xml, True)
    except expat.ExpatError as error:
        raise Unreadable(f"its XML is damaged ({error})") from None
    except (LookupError, ValueError):
        raise Unreadable("its XML declares an encoding that cannot be read") from None
    return builder.tree.close()


def items(listing: Element | None, tag: str, what: str) -> list[Element]:
    """The entries of a list that states its own length. ``what`` names the list in errors."""
    if listing is None:
        raise Unreadable(f"its list of {what} is missing")
    found = listing.findall(tag)
    if len(found) > limits.SKETCH_ITEMS:
        raise Unreadable(
            f"its list of {what} has {len(found):,} entries, "
            f"over the limit of {limits.SKETCH_ITEMS:,}"
        )
    # A lost entry would silently renumber all that follow it.
    if integer(listing, "count", len(found)) != len(found):
        raise Unreadable(
            f"its list of {what} should have {integer(listing, 'count')} entries "
            f"but has {len(found)}"
        )
    return found


def number(element: Element, name: str, default: float | None = None) -> float:
    text = element.get(name)
    if text is None:
        return _absent(name, default)
    try:
        return float(text)
    except ValueError:
        # The C library of Windows spells NaN as -nan(ind).
        if text.lstrip("-").startswith("nan("):
            return float("nan")
        raise Unreadable(f"its {name} is {quoted(text)}, which is no number") from None


def integer(element: Element, name: str, default: int | None = None) -> int:
    text = element.get(name)
    return int(_absent(name, default)) if text is None else _whole(name, text)


def integers(element: Element, name: str) -> list[int]:
    return [_whole(name, text) for text in element.get(name, "").split()]


def _whole(name: str, text: str) -> int:
    try:
        value = int(text)
    except ValueError:
        raise Unreadable(f"its {name} is {quoted(text)}, which is no whole number") from None
    if abs(value) >= 2**31:
        raise Unreadable(f"its {name} is {quoted(text)}, which is out of range")
    return value


def _absent(name: str, default: float | None) -> float:
    if default is None:
        raise Unreadable(f"its {name} is missing")
    return default
