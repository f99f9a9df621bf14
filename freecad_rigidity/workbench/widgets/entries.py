"""What the panel lists, as plain data. Cards show it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ...editing import Outcome
from ..scene.marks import Coordinates, Mark
from ..session.changes import Change
from ..session.rehearsals import Rehearsals

#: Marks are worked out only when they are to be drawn.
Drawing = Callable[[], Sequence[Mark]]


@dataclass(frozen=True)
class Offer:
    """The change that an action makes, and where to learn what that will do."""

    change: Change
    rehearsals: Rehearsals
    #: Corrects a text of the action by the outcome.
    reword: Callable[[str, Outcome], str] | None = None


@dataclass(frozen=True)
class Action:
    """A sentence with a button beside it."""

    text: str
    button: str
    run: Callable[[], object]
    preview: Drawing | None = None
    #: The whole story, where the text is only its gist.
    tip: str = ""
    offer: Offer | None = None


@dataclass(frozen=True)
class Step:
    """One step of an explanation, which lights up its part of the sketch under the mouse."""

    text: str
    preview: Drawing


@dataclass(frozen=True)
class Tick:
    """A card's tick box, and what to call when it changes."""

    is_ticked: bool
    toggle: Callable[[bool], object]


@dataclass(frozen=True)
class Entry:
    """The content of one card."""

    title: str = ""
    text: str = ""
    #: The name of an icon, or a badge's text and colour.
    emblem: str | tuple[str, str] = ""
    tick: Tick | None = None
    #: The constraint that choosing the entry selects. Delete would remove it, so nothing else is.
    blamed: int | None = None
    #: What choosing the entry draws and does.
    drawing: Drawing | None = None
    #: What a zoom to the drawing should show besides.
    context: Callable[[], Sequence[Coordinates]] = tuple
    on_choice: Callable[[], object] | None = None
    #: The first ones are always shown. The others and the details are folded away.
    actions: Sequence[Action] = ()
    actions_shown: int = 1
    #: The actions serve different aims, so their outcomes do not rank them.
    keeps_order: bool = False
    #: Starts the search for the other actions, where those are not known yet.
    find_actions: Callable[[], object] | None = None
    #: The derivation of the text, which is folded away too.
    steps: Sequence[Step] = ()
    details: Callable[[], str] | None = None


@dataclass(frozen=True)
class Section:
    """A list that may be very long. Its entries are made only as they are shown."""

    title: str
    items: Sequence[Any]
    entry: Callable[[int, Any], Entry]
    shown_at_first: int = 20
    #: Its texts are cut short where fewer cards than this would fit in the panel.
    min_visible: int = 0
