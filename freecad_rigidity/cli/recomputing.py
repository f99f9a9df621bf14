"""``--recompute`` and ``--vary``: ask FreeCAD about a diagnosed document, on a copy."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

from ..core.diagnosis import Sketch, Solids
from ..reading import ReadError
from ..rehearsal import RehearsalError, Snapshot, snapshot
from ..rehearsal.failures import Recomputed, find_failures
from ..rehearsal.inputs import Input
from ..rehearsal.true_ranges import Answer, TrueRanges
from .batch import Document, Request, Result
from .inputs import Choice, choices_of
from .terminal import CommandError
from .workers import usable_cores

#: How often the line of progress is renewed, in seconds.
_POLL_SECONDS = 0.1


def recompute_all(
    documents: Iterable[Document], request: Request, progress: Callable[[str], object], count: int
) -> Generator[Document, None, None]:
    """Yield each of ``count`` documents with FreeCAD's answers.

    Raises CommandError for a name of ``--vary`` that none has, before any work on the last.
    """
    known: list[str] = []
    refused: dict[str, str] = {}
    with TrueRanges(request.jobs or usable_cores()) as finder:
        for number, document in enumerate(documents, 1):
            choices = choices_of(document, request)
            known += [name for choice in choices.offered for name in choice.names]
            refused |= choices.refused
            is_wanted = document.all_reports or not request.is_narrowed
            # The error of a file that cannot be read says more.
            if number == count and (known or not document.error):
                _refuse_unknown(request.vary, known, refused)
            if is_wanted and not document.error:
                _recompute(document, choices.offered, request, finder, progress)
            yield document


def _recompute(
    document: Document,
    choices: Sequence[Choice],
    request: Request,
    finder: TrueRanges,
    progress: Callable[[str], object],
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
    wanted = [
        choice
        for choice in choices
        if ({*choice.names} & {*request.vary} if request.vary else choice.is_default)
    ]
    added = (choice.parameter for choice in wanted if choice.parameter)
    document.inputs = replace(document.inputs, parameters=(*document.inputs.parameters, *added))
    chosen = [choice.source for choice in wanted]
    answers = _answers(finder, copy, list(dict.fromkeys(chosen)), progress)
    answers.sort(key=lambda each: chosen.index(each.source))
    _fill(document, {each.source: each.solids for each in answers})
    document.recomputed = replace(found, notes=(*found.notes, *_why_untried(answers)))


def _why_untried(answers: Sequence[Answer]) -> Iterator[str]:
    """A note for each reason why inputs have no true range."""
    for reason in dict.fromkeys(each.reason for each in answers if each.reason):
        names = ", ".join(each.source.name for each in answers if each.reason == reason)
        yield f"No true range for {names}: {reason}."


def _refuse_unknown(wanted: Sequence[str], known: Sequence[str], why: Mapping[str, str]) -> None:
    """Raise CommandError for the first of the ``wanted`` names that is not ``known``."""
    for name in (each for each in wanted if each not in known):
        if name in why:
            raise CommandError(f'--vary: "{name}" cannot be varied: {why[name]}')
        message = f'--vary: no cell, number property or dimension is called "{name}"'
        likely = get_close_matches(name, known, n=1)
        hint = f'did you mean "{likely[0]}"?' if likely else "--ranges lists those of sketches"
        raise CommandError(f"{message}; {hint}")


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
                latest = f"; {answer.source.name} from {solids.low:g} to {solids.high:g}"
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
