"""``--recompute`` and ``--vary``: ask FreeCAD about a diagnosed document, on a copy."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

from ..core.diagnosis import Sketch, Solids
from ..reading import ReadError
from ..rehearsal import RehearsalError, Snapshot, snapshot
from ..rehearsal.failures import Recomputed, find_failures
from ..rehearsal.inputs import Input
from ..rehearsal.true_ranges import Answer, TrueRanges
from .batch import Document, Request, Result
from .terminal import CommandError
from .workers import usable_cores

#: How often the line of progress is renewed, in seconds.
_POLL_SECONDS = 0.1


class _Choice(NamedTuple):
    """An input, what ``--vary`` may call it, and whether it is tried without ``--vary``."""

    source: Input
    names: tuple[str, ...]
    is_default: bool


def recompute_all(
    documents: Iterable[Document], request: Request, progress: Callable[[str], object], count: int
) -> Generator[Document, None, None]:
    """Yield each of ``count`` documents with FreeCAD's answers.

    Raises CommandError for a name of ``--vary`` that none has, before any work on the last.
    """
    known: list[str] = []
    with TrueRanges(request.jobs or usable_cores()) as finder:
        for number, document in enumerate(documents, 1):
            known += [name for choice in _choices(document) for name in choice.names]
            is_wanted = document.all_reports or not request.is_narrowed
            # The error of a file that cannot be read says more.
            if number == count and (known or not document.error):
                _refuse_unknown(request.vary, known)
            if is_wanted and not document.error:
                _recompute(document, request, finder, progress)
            yield document


def _recompute(
    document: Document, request: Request, finder: TrueRanges, progress: Callable[[str], object]
) -> None:
    """Fill in which features fail in FreeCAD, and the true ranges that the request asks for."""
    bases = [report.name for report in document.all_reports if request.is_narrowed]
    try:
        copy = snapshot(document.path)
        found = find_failures(
            finder.rehearsers[0], copy, bases, lambda _: progress("Recomputing in FreeCAD")
        )
    except (ReadError, RehearsalError) as error:
        document.recomputed = Recomputed(error=str(error))
        return
    chosen = [
        choice.source
        for choice in _choices(document)
        if ({*choice.names} & {*request.vary} if request.vary else choice.is_default)
    ]
    answers = _answers(finder, copy, list(dict.fromkeys(chosen)), progress)
    answers.sort(key=lambda each: chosen.index(each.source))
    _fill(document, {each.source: each.solids for each in answers})
    document.recomputed = replace(found, notes=(*found.notes, *_why_untried(answers)))


def _why_untried(answers: Sequence[Answer]) -> Iterator[str]:
    """A note for each reason why inputs have no true range."""
    for reason in dict.fromkeys(each.reason for each in answers if each.reason):
        names = ", ".join(each.source.name for each in answers if each.reason == reason)
        yield f"No true range for {names}: {reason}."


def _refuse_unknown(wanted: Sequence[str], known: Sequence[str]) -> None:
    """Raise CommandError for the first of the ``wanted`` names that is not ``known``."""
    for name in wanted:
        if name not in known:
            message = f'--vary: no parameter or dimension with a range is called "{name}"'
            likely = get_close_matches(name, known, n=1)
            hint = f'did you mean "{likely[0]}"?' if likely else "--ranges lists them"
            raise CommandError(f"{message}; {hint}")


def _choices(document: Document) -> Iterator[_Choice]:
    """A document's parameters, and then its dimensions that have a range."""
    for parameter in document.inputs.parameters:
        yield _Choice(Input.of_parameter(parameter), (parameter.name, parameter.label), True)
    for sketch, report in zip(document.sketches, document.reports, strict=True):
        for found in report.ranges:
            source = Input.of_dimension(sketch, found)
            dimension = sketch.constraints[found.constraint - 1]
            names = source.name, f"{sketch.label}:{found.constraint}"
            # Nobody types into a dimension that an expression sets.
            yield _Choice(source, names, bool(dimension.name and not dimension.expression))


def _answers(
    finder: TrueRanges, copy: Snapshot, inputs: Sequence[Input], progress: Callable[[str], object]
) -> list[Answer]:
    """Wait for the inputs' true ranges, and show the latest meanwhile."""
    finder.submit(copy, inputs)
    answers: list[Answer] = []
    latest = ""
    while len(answers) < len(inputs):
        progress(f"Trying values in FreeCAD: {len(answers)} of {len(inputs)} done{latest}")
        if answer := finder.next_answer(_POLL_SECONDS):
            answers.append(answer)
            if solids := answer.solids:
                latest = f"; {answer.source.name} holds from {solids.low:g} to {solids.high:g}"
    return answers


def _fill(document: Document, found: Mapping[Input, Solids | None]) -> None:
    """Put each true range into the document's parameters and ranges."""

    def filled(sketch: Sketch, result: Result) -> Result:
        ranges = tuple(
            replace(each, solids=found.get(Input.of_dimension(sketch, each)))
            for each in result.report.ranges
        )
        return replace(result, report=replace(result.report, ranges=ranges))

    parameters = tuple(
        replace(each, solids=found.get(Input.of_parameter(each)))
        for each in document.inputs.parameters
    )
    document.inputs = replace(document.inputs, parameters=parameters)
    document.results = list(map(filled, document.sketches, document.results))
