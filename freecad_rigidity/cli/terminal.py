"""Write to a terminal or a pipe, in any encoding, so that users' text stays text."""

import codecs
import io
import os
import re
import shutil
import sys
import textwrap
import time
from typing import TextIO

from ..reading.errors import printable

PROGRAM = "freecad-rigidity"
#: Exit codes.
CLEAN, FAULTY, FAILED = 0, 1, 2

#: The limits of a line's width, in columns.
_WIDEST, _NARROWEST = 100, 40
_STYLES = {"bold": "1", "dim": "2", "fault": "1;31", "warning": "1;33", "free": "36", "good": "32"}
_PLAIN_SIGNS = {"“": '"', "”": '"', "’": "'", "°": " deg", "…": "...", "–": "-", "−": "-", "×": "x"}
#: The spaces in "Distance (15)" and "12 mm", at which no line should end.
_TIGHT_SPACE = re.compile(r" (?=\(\d+\))|(?<=\d) (?=mm\b)")
#: Seconds before progress first shows, and between its updates.
_PROGRESS_DELAY, _PROGRESS_INTERVAL = 0.5, 0.1


class CommandError(Exception):
    """The command cannot go on. The message is one line that names the cause."""


def prepare_streams() -> None:
    """Let the standard streams take any text, whatever their encoding."""
    codecs.register_error(PROGRAM, _spell_plainly)
    nowhere = io.TextIOWrapper(io.BytesIO(), "utf-8")
    # A stream that was closed at the start is None.
    sys.stdout, sys.stderr = sys.stdout or nowhere, sys.stderr or nowhere
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=PROGRAM)


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    """Replace signs that an encoding lacks by ASCII or by escapes, as a codec's error handler."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    signs = error.object[error.start : error.end]
    return "".join(_PLAIN_SIGNS.get(sign, ascii(sign)[1:-1]) for sign in signs), error.end


def complain(message: str) -> None:
    """Print one line on standard error, after the program's name."""
    print(f"{PROGRAM}: {printable(message)}", file=sys.stderr, flush=True)


def _is_terminal(stream: TextIO) -> bool:
    return stream.isatty() and os.environ.get("TERM") != "dumb"


def _takes_colour(stream: TextIO) -> bool:
    """Whether a stream understands escape codes, and the user has not turned colour off."""
    # The old Windows console prints escape codes as they are, and sets neither variable.
    understood = sys.platform != "win32" or "WT_SESSION" in os.environ or "TERM" in os.environ
    return understood and _is_terminal(stream) and not os.environ.get("NO_COLOR")


class Printer:
    """Prints wrapped paragraphs on standard output."""

    def __init__(self) -> None:
        self._colour = _takes_colour(sys.stdout)
        self._width = max(_NARROWEST, min(_WIDEST, shutil.get_terminal_size((_WIDEST, 0)).columns))

    def paragraph(self, indent: int, lead: str, text: str = "", style: str = "") -> None:
        """Print ``lead``, in a style, and then ``text``. Further lines hang below the first."""
        lead = printable(lead)
        whole = " ".join(part for part in (lead, printable(text)) if part)
        lines = textwrap.wrap(
            _TIGHT_SPACE.sub("\0", whole),
            self._width,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + 2 * bool(lead)),
            break_long_words=False,
            break_on_hyphens=False,
        )
        wrapped = "\n".join(lines).replace("\0", " ")
        print(wrapped.replace(lead, self._styled(lead, style), 1))

    def line(self, text: str = "", style: str = "") -> None:
        """Print one line unwrapped, as a path must be."""
        print(self._styled(printable(text), style))

    def _styled(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._colour and style and text else text


class Progress:
    """One line on standard error that rewrites itself: on a terminal, and only in a long run."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _PROGRESS_DELAY
        self._shown = 0

    def show(self, text: str) -> None:
        """Replace the line, unless it is too soon."""
        if time.monotonic() >= self._due and _is_terminal(sys.stderr):
            self._due = time.monotonic() + _PROGRESS_INTERVAL
            # A line that wraps cannot be rewritten.
            text = printable(text)[: shutil.get_terminal_size().columns - 1]
            print(f"\r{text.ljust(self._shown)}", end="", file=sys.stderr, flush=True)
            self._shown = max(self._shown, len(text))

    def clear(self) -> None:
        """Wipe the line, so that other output can take its place."""
        if self._shown:
            print(f"\r{' ' * self._shown}\r", end="", file=sys.stderr, flush=True)
            self._shown = 0
            self._due = time.monotonic()
