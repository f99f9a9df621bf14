"""Search for the most repairs of a file that do no harm. This side needs no FreeCAD.

Each round offers every faulty sketch and assembly its next repair, and tries them together, as
mending only some may break a feature that needs them all. A harmful trial is split. Each trial is
one job of ``fix_jobs``, so a crash or a hang costs only the repair that caused it.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from .copying import Snapshot
from .errors import Crashed, RehearsalError, TimedOut
from .rehearser import Rehearser
from .saving import Release, saved_by

#: A sketch or assembly is left after so many harmful repairs, as each costs a whole recompute.
_MOST_REJECTED = 6
#: Or after so many with the very same harm, which then comes from recomputing it at all.
_MOST_ALIKE = 3
#: Each may take so many repairs for each of its first faults, since one fault can hide another.
#: The limit ends the search where repairs cause each other's faults.
_REPAIRS_PER_FAULT = 5


@dataclass(frozen=True)
class Fault:
    """A finding that needs mending. Repairs go by their texts, which any Python can unpickle."""

    kind: str
    title: str
    text: str
    repairs: tuple[str, ...]


@dataclass(frozen=True)
class Subject:
    """A sketch or an assembly that has faults."""

    name: str
    label: str
    faults: tuple[Fault, ...]
    #: The repairs that mend several faults at once.
    combined: tuple[str, ...]

    @property
    def repairs(self) -> list[str]:
        """All repairs in the order of trying: combined ones, each fault's first, and so on."""
        ranks = zip_longest(*(fault.repairs for fault in self.faults))
        return list(dict.fromkeys([*self.combined, *(t for rank in ranks for t in rank if t)]))


@dataclass(frozen=True)
class Draft:
    """A file with some repairs made, as FreeCAD found it when it was reopened."""

    content: bytes
    faulty: Mapping[str, Subject]
    #: The labels of the objects that fail in a recompute.
    failing: tuple[str, ...]
    #: Sentences on how it differs from the input for the worse. Empty if it is harmless.
    harm: str = ""


@dataclass(frozen=True)
class Rejection:
    """Why some repairs are not made."""

    reason: str
    #: The names of the edited objects that may be the cause. Empty if that is unknown.
    suspects: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Change:
    """A repair that was made."""

    name: str
    label: str
    repair: str


@dataclass(frozen=True)
class LeftFault:
    """A fault that is not mended."""

    name: str
    label: str
    kind: str
    title: str
    text: str
    #: The first of its repairs that was rejected, if any.
    repair: str | None
    reason: str


@dataclass(frozen=True)
class Fixed:
    """The result of ``fix_file``."""

    draft: Draft
    changes: tuple[Change, ...]
    left: tuple[LeftFault, ...]
    saved_by: Release | None
    freecad: Release
    #: The labels of the objects that fail in a recompute of the input.
    failed_before: tuple[str, ...]

    @property
    def is_upgraded(self) -> bool:
        """Whether the file is saved by a later release than the input was."""
        return saved_by(self.draft.content) != self.saved_by


def fix_file(
    copy: Snapshot, *, unsafe: bool, seconds: float, progress: Callable[[str], object]
) -> Fixed:
    """Mend a copy of a file: as far as is harmless or, with ``unsafe``, as far as is possible.

    ``seconds`` limits each trial. Raises RehearsalError if the file cannot be judged or saved.
    """
    with Rehearser() as rehearser:

        def run(job: str, *arguments: object) -> Any:
            name = f"{__package__}.fix_jobs:{job}"
            return rehearser.run(copy, name, *arguments, progress=progress, seconds=seconds)

        old, running = saved_by(copy.content), run("release")
        if old and old > running:
            raise RehearsalError(
                f"it was saved by FreeCAD {old}, and the older {running} would lose data in it; "
                "put a newer freecadcmd first on PATH"
            )
        first = run("survey")
        search = Search(first, lambda draft, chosen: run("attempt", draft, chosen, unsafe))
        search.run()
    return Fixed(search.draft, tuple(search.changes), search.left(), old, running, first.failing)


#: Makes repairs, given by their subjects' names, in the content of a file, and judges the result.
Attempt = Callable[[bytes, Mapping[str, str]], Draft | Rejection]


class Search:
    """The best draft so far, and what has been tried."""

    def __init__(self, first: Draft, attempt: Attempt) -> None:
        self.draft = first
        self.changes: list[Change] = []
        self._attempt = attempt
        self._fault_counts = {name: len(each.faults) for name, each in first.faulty.items()}
        #: The reason, by subject and repair.
        self._rejected: dict[tuple[str, str], str] = {}
        #: Why nothing more is tried, by subject.
        self._given_up: dict[str, str] = {}

    def run(self) -> None:
        """Try repairs until no subject has another."""
        while offers := self._offers():
            # One that has done harm will likely do so again, and spoil the trial of the others.
            doubtful = [name for name in offers if any(name == n for n, _ in self._rejected)]
            self._try([name for name in offers if name not in doubtful])
            for name in doubtful:
                self._try([name])

    def left(self) -> tuple[LeftFault, ...]:
        """The faults of the draft, each with the reason why it stays."""
        subjects = self.draft.faulty.values()
        return tuple(self._left(subject, fault) for subject in subjects for fault in subject.faults)

    def _left(self, subject: Subject, fault: Fault) -> LeftFault:
        name = subject.name
        repair = next((text for text in fault.repairs if (name, text) in self._rejected), None)
        if repair:
            reason = self._rejected[name, repair]
        else:
            reason = self._given_up[name] if fault.repairs else "No repair is known."
        return LeftFault(name, subject.label, fault.kind, fault.title, fault.text, repair, reason)

    def _offers(self) -> dict[str, str]:
        """The next repair of each subject that has one."""
        offers = {}
        for name, subject in self.draft.faulty.items():
            untried = [text for text in subject.repairs if (name, text) not in self._rejected]
            if untried and name not in self._given_up:
                offers[name] = untried[0]
        return offers

    def _try(self, names: list[str]) -> None:
        """Make the next repairs of these subjects, or of as many of them as will do."""
        chosen = {name: text for name, text in self._offers().items() if name in names}
        if not (names := list(chosen)):
            return
        try:
            result = self._attempt(self.draft.content, chosen)
        except (Crashed, TimedOut) as error:
            result = Rejection(f"{error}.")
            if len(names) == 1:
                self._given_up[names[0]] = f"Not tried, as {error} with another repair."
        if isinstance(result, Draft):
            self._accept(result, chosen)
        elif len(names) == 1:
            self._reject(names[0], chosen[names[0]], result.reason)
        else:
            first = [name for name in names if name not in result.suspects]
            if len(first) in (0, len(names)):
                first = names[: len(names) // 2]
            self._try(first)
            self._try([name for name in names if name not in first])

    def _accept(self, draft: Draft, chosen: Mapping[str, str]) -> None:
        self.changes += [Change(n, self.draft.faulty[n].label, text) for n, text in chosen.items()]
        self.draft = draft
        for name, count in Counter(change.name for change in self.changes).items():
            if count >= _REPAIRS_PER_FAULT * self._fault_counts.get(name, 1):
                self._given_up[name] = f"Not tried, as faults remain after {count} repairs."

    def _reject(self, name: str, repair: str, reason: str) -> None:
        self._rejected[name, repair] = reason
        reasons = [text for (each, _), text in self._rejected.items() if each == name]
        if reasons.count(reason) >= _MOST_ALIKE:
            self._given_up[name] = f"Not tried, as {_MOST_ALIKE} other repairs end alike. {reason}"
        elif len(reasons) >= _MOST_REJECTED:
            self._given_up[name] = f"Not tried, as {_MOST_REJECTED} other repairs were rejected."
