"""Okabe and Ito's colours, which colour-blind users can tell apart on light and dark grounds."""

SKY = "#56b4e9"
YELLOW = "#f0e442"
PURPLE = "#cc79a7"
GREEN = "#009e73"
ORANGE = "#e69f00"
BLUE = "#0072b2"
GREY = "#a6adb3"
PAPER = "#f4f5f7"
#: A hidden sketch, while it is marked.
SILVER = "#d9dde1"
INK = "#14181b"
#: More letters than these would bury the sketch.
MOST_LETTERED = 26

# Sketcher draws faults in orange and the selection in green, so those come last.
_SERIES = (SKY, YELLOW, PURPLE, GREEN, BLUE, ORANGE)


def of_set(index: int) -> str:
    """The colour of the finding with this index."""
    return _SERIES[index % len(_SERIES)]


def of_cluster(index: int) -> str:
    """The colour of the rigid group with this index. Never yellow, which is for the arrows."""
    others = [colour for colour in _SERIES if colour != YELLOW]
    return others[index % len(others)]


def letter(index: int) -> str:
    """The letters for an index: A, B, … Z, AA, AB. They tell findings apart without colour."""
    text, index = "", index + 1
    while index:
        index, rest = divmod(index - 1, 26)
        text = chr(ord("A") + rest) + text
    return text


def text_on(colour: str) -> str:
    """The colour of text that can be read on this background."""
    return "#ffffff" if colour in (BLUE, GREEN) else INK
