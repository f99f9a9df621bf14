"""What can go wrong in reading."""


class ReadError(Exception):
    """A source cannot be read at all. The message is one line that names it and the cause."""


class Unreadable(Exception):
    """Part of a source cannot be read. The message is the cause, and the catcher names the part."""


def printable(text: str) -> str:
    """Escape what would break a one-line message or steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """A short, printable quotation of text from a document."""
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'
