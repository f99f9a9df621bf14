"""Read a list in a live sketch again and again, parsing only the entries that have changed."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar
from xml.etree.ElementTree import Element, ParseError, fromstring

from . import limits
from .errors import Unreadable
from .parsing import integer, items, parse

_Entry = TypeVar("_Entry")
#: A live name or cell may hold these, though XML cannot.
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


def parse_dump(xml: bytes) -> Element:
    """The one element in FreeCAD's dump of a property."""
    # The running FreeCAD wrote it, so it needs none of the limits that slow down a file's parser.
    with suppress(ParseError):
        return fromstring(xml)[0]
    return parse(_NOT_XML.sub(b" ", xml))[0]


class Entries(Generic[_Entry]):
    """``tag`` is that of each entry, and ``what`` names the list in errors."""

    def __init__(self, tag: str, what: str, read_entry: Callable[[Element], _Entry]) -> None:
        self._tag, self._what, self._read_entry = tag, what, read_entry
        #: The entries of the last reading, by their XML.
        self._known: dict[bytes, _Entry] = {}

    def read(self, xml: bytes) -> list[_Entry]:
        with suppress(Unreadable):
            return self._read_changes(xml)
        return list(map(self._read_entry, items(parse_dump(xml), self._tag, self._what)))

    def _read_changes(self, xml: bytes) -> list[_Entry]:
        """Raises Unreadable at anything odd, for which only the whole XML gives the right words."""
        # The list ends with its own end tag and the dump's.
        end, opening = xml.rfind(b"</", 0, xml.rfind(b"</")), f"<{self._tag} ".encode()
        head, *texts = xml[:end].split(opening)
        fresh = [text for text in texts if text not in self._known]
        listing = parse_dump(opening.join([head, *fresh]) + xml[end:])
        is_whole = integer(listing, "count") == len(texts) <= limits.SKETCH_ITEMS
        if not is_whole or [each.tag for each in listing] != [self._tag] * len(fresh):
            raise Unreadable("its entries cannot be told apart")
        known = self._known | dict(zip(fresh, map(self._read_entry, listing), strict=True))
        self._known = {text: known[text] for text in texts}
        return [known[text] for text in texts]
