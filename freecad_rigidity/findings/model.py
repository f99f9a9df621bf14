"""What a finding is, and how the table in ``kinds`` describes each kind of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal, NamedTuple

#: Gives an English text in the reader's language. ``str`` keeps it English.
Translate = Callable[[str], str]
#: How a picture draws a mark. Each "set" and each rigid "group" may get a colour of its own.
MarkStyle = Literal["set", "alarm", "guide", "motion", "group"]


class Severity(IntEnum):
    """How much a finding matters, worst first."""

    #: Something is wrong now.
    FAULT = 0
    #: It should be mended, although nothing fails yet.
    WARNING = 1
    #: It works, but may lock, shake or flip.
    RISK = 2
    #: Worth knowing, such as what still moves.
    REMARK = 3
    #: Shown only to those who ask.
    DETAIL = 4


@dataclass(frozen=True)
class Kind:
    """One kind of finding. Its texts are English, and are translated when they are shown."""

    #: Variants of a kind, which differ in severity or wording, share a name.
    name: str
    severity: Severity
    #: What starts its line on the command line. With "", that leaves it out.
    lead: str
    #: The title of its card in the panel.
    title: str = ""
    #: Which items of its category are of this kind.
    when: Callable[[Any], object] = lambda _: True
    #: The words by which ``--fail-on`` selects it.
    fail_on: tuple[str, ...] = ()
    #: How pictures draw it. With None, they do not.
    mark: MarkStyle | None = "guide"
    #: How the panel's headline counts it: for one, and for ``{count}``.
    count: tuple[str, str] | None = None
    #: A sentence for the line beneath the headline, likewise.
    summary: tuple[str, str] | None = None
    #: Whether that sentence is left out where the headline counts faults.
    yields_to_faults: bool = False
    #: How many an item counts for in those two.
    weight: Callable[[Any], int] = lambda _: 1
    #: The icon that the headline takes if this is the worst finding that has one. A fault without
    #: one has that of a conflict.
    icon: str = ""
    #: What the command line adds to the status, as in "1 with a faulty joint".
    qualifier: str = ""
    #: The kind that it is instead if Sketcher rejects one of its constraints.
    if_rejected: "Kind | None" = None


@dataclass(frozen=True, eq=False)
class Category:
    """Items of a report that are listed together, in the report's order, and their kinds."""

    #: As in "… and 3 more flips".
    noun: str
    #: Takes them from the report. Each is a string, or has a ``text`` and perhaps ``repairs``.
    items: Callable[[Any], Iterable[Any]]
    #: An item is of the first kind that accepts it. One that none accepts is no finding.
    kinds: Sequence[Kind]
    #: How many findings, and how many repairs of each, a short listing shows. None means all.
    most: int | None = None
    most_repairs: int | None = None
    #: Words an item that has no ``text``.
    text: Callable[[Any, Translate], str] | None = None


class Mark(NamedTuple):
    """What a picture draws: an item of a report, with its elements or its joints and parts."""

    item: Any
    style: MarkStyle = "guide"


@dataclass(frozen=True)
class Finding:
    """One thing that a report says."""

    category: Category
    kind: Kind
    title: str
    text: str
    #: The report's own value, such as a ``Dependency``.
    item: Any

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    @property
    def icon(self) -> str:
        return self.kind.icon or ("conflicting" if self.severity is Severity.FAULT else "")

    @property
    def needs_mending(self) -> bool:
        """Whether it is a fault or a warning."""
        return self.severity <= Severity.WARNING

    @property
    def repairs(self) -> Sequence[Any]:
        """The alternative repairs, best first."""
        return getattr(self.item, "repairs", ())

    @property
    def mark(self) -> Mark | None:
        """What a picture draws for it, if anything."""
        return Mark(self.item, self.kind.mark) if self.kind.mark else None
