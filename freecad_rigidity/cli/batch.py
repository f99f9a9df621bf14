"""Read and diagnose many documents at once, and give them back in order."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from ..collector import full_collections_postponed
from ..core.diagnosis import Options, ParameterReport, Report, Sketch, examine, parameter_ranges
from ..reading import ReadError, read, read_assemblies, read_contents
from .files import Source, called, choices
from .workers import Failure, Workers, usable_cores

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport
    from ..rehearsal.failures import Recomputed

    _Contents = tuple[list[Sketch], list[Assembly]]

#: A lone file below this size is done before a second process has started.
_SMALL_BYTES = 500_000
#: In place of a sketch's number, for a document's parameters. They take longest, so start first.
_PARAMETERS = -1


@dataclass(frozen=True)
class Request:
    """What to check in each document, and how thoroughly."""

    #: At most one of these two, to check nothing else.
    sketch: str | None = None
    assembly: str | None = None
    use_freecad: bool = True
    ranges: bool = False
    construction: bool = False
    pieces: bool = False
    #: Whether the sketches and assemblies will be drawn.
    drawings: bool = False
    jobs: int | None = None
    #: Whether FreeCAD will be asked too, and about which inputs if not the usual ones.
    recompute: bool = False
    vary: tuple[str, ...] = ()

    @property
    def is_narrowed(self) -> bool:
        return self.sketch is not None or self.assembly is not None


@dataclass(frozen=True)
class Result:
    """What was found in one sketch."""

    report: Report
    #: The sketch at the position that was diagnosed, if it is to be drawn.
    drawing: Sketch | None = None


@dataclass(frozen=True)
class AssemblyResult:
    report: AssemblyReport
    assembly: Assembly


@dataclass
class Document:
    """One file, with all that was found in it."""

    path: str
    #: One line that names the file and says why it cannot be read.
    error: str | None = None
    results: list[Result] = field(default_factory=list)
    assemblies: list[AssemblyResult] = field(default_factory=list)
    #: The sketches or assemblies that it has, in words, should none be the one asked for.
    offers: str = ""
    inputs: ParameterReport = field(default_factory=ParameterReport)
    #: If FreeCAD is to be asked: the sketch of each result, and then FreeCAD's answer.
    sketches: list[Sketch] = field(default_factory=list)
    recomputed: Recomputed | None = None

    @property
    def reports(self) -> list[Report]:
        """The reports of its sketches."""
        return [result.report for result in self.results]

    @property
    def all_reports(self) -> list[Report | AssemblyReport]:
        """The reports of its assemblies, and then of its sketches."""
        return [*(result.report for result in self.assemblies), *self.reports]


def diagnose_all(
    sources: Sequence[Source], request: Request, progress: Callable[[str], object]
) -> Generator[Document, None, None]:
    """Yield each source's document as soon as it and all before it are done.

    Reading a file is one task and each sketch or assembly another, so one file uses all cores too.
    """
    documents = [Document(*source) for source in sources]
    # How many sketches and assemblies each document has, once it is read.
    sizes = {index: 0 for index, source in enumerate(sources) if source.error}
    subjects: dict[tuple[int, ...], Sketch | Assembly] = {}
    finished: list[dict[int, Result | AssemblyResult]] = [{} for _ in sources]
    # The documents whose parameters are still being worked out.
    awaiting_parameters: set[int] = set()
    checked = 0
    with contextlib.closing(Workers(_process_count(sources, request))) as workers:
        for index, source in enumerate(sources):
            if not source.error:
                workers.submit((index,), partial(_read, source.path, request))
        for turn, document in enumerate(documents):
            while sizes.get(turn) != len(finished[turn]) or turn in awaiting_parameters:
                progress(f"File {turn + 1} of {len(sources)}; sketches done: {checked}")
                key, answer = workers.next_done()
                if key in subjects:
                    finished[key[0]][key[1]] = _result(subjects.pop(key), answer)
                    checked += 1
                    continue
                if key[1:] == (_PARAMETERS,):
                    documents[key[0]].inputs = _parameter_report(answer)
                    awaiting_parameters.remove(key[0])
                    continue
                chosen, assemblies = _choose_subjects(documents[key[0]], answer, request)
                sizes[key[0]] = len(chosen) + len(assemblies)
                documents[key[0]].sketches = chosen if request.recompute else []
                if request.ranges and any(sketch.formulas for sketch in chosen):
                    awaiting_parameters.add(key[0])
                    workers.submit(
                        (*key, _PARAMETERS), partial(_parameter_ranges, answer[0], chosen)
                    )
                waiting: list[Sketch | Assembly] = [*assemblies, *chosen]
                for number, subject in enumerate(waiting):
                    subjects[(*key, number)] = subject
                    workers.submit((*key, number), partial(_diagnose, subject, request))
            results = [finished[turn][number] for number in range(sizes[turn])]
            document.results = [each for each in results if isinstance(each, Result)]
            document.assemblies = [each for each in results if isinstance(each, AssemblyResult)]
            yield document


def _process_count(sources: Sequence[Source], request: Request) -> int:
    """How many worker processes to start. With 0, all runs in this one."""
    if request.jobs:
        return request.jobs
    paths = [source.path for source in sources if os.path.isfile(source.path)]
    is_small = len(paths) <= 1 and sum(map(os.path.getsize, paths)) < _SMALL_BYTES
    return 0 if is_small else usable_cores()


def _read(path: str, request: Request) -> _Contents | ReadError:
    """Read a file's sketches and assemblies, as far as the request needs them."""
    try:
        if request.sketch is not None:
            return read(path, use_freecad=request.use_freecad), []
        if request.assembly is not None:
            return [], read_assemblies(path, _boxes=request.drawings)
        return read_contents(path, use_freecad=request.use_freecad, boxes=request.drawings)
    except ReadError as error:
        return error


def _choose_subjects(
    document: Document, answer: _Contents | ReadError | Failure, request: Request
) -> _Contents:
    """Return the sketches and assemblies to diagnose, or note in the document why it is unread."""
    if isinstance(answer, Failure):
        document.error = f"{document.path}: it could not be read because {answer.cause}"
    elif isinstance(answer, ReadError):
        document.error = str(answer)
    else:
        sketches, assemblies = answer
        is_sketch = request.assembly is None
        document.offers = choices(sketches) if is_sketch else choices(assemblies, "assembly")
        return called(sketches, request.sketch), called(assemblies, request.assembly)
    return [], []


def _diagnose(subject: Sketch | Assembly, request: Request) -> Result | AssemblyResult:
    """Diagnose a sketch or an assembly. The code for assemblies loads only if there is one."""
    if isinstance(subject, Sketch):
        return _diagnose_sketch(subject, request)
    from ..core.assembly import diagnose_assembly

    return AssemblyResult(diagnose_assembly(subject), subject)


@full_collections_postponed
def _diagnose_sketch(sketch: Sketch, request: Request) -> Result:
    """Diagnose a sketch, and keep its solved geometry if it is to be drawn."""
    diagnosis = examine(
        sketch, Options(request.ranges, request.construction, pieces=request.pieces)
    )
    if not request.drawings:
        return Result(diagnosis.report)
    if analysis := diagnosis.analysis:
        sketch = analysis.system.variables.sketch_at(analysis.position)
    return Result(diagnosis.report, sketch)


def _parameter_ranges(sketches: list[Sketch], chosen: list[Sketch]) -> ParameterReport:
    """The inputs that drive a chosen sketch, each with its range over all sketches."""
    return parameter_ranges(sketches, only={sketch.name for sketch in chosen})


def _parameter_report(answer: ParameterReport | Failure) -> ParameterReport:
    """A worker's report on parameters, or one whose note says why it failed."""
    if isinstance(answer, ParameterReport):
        return answer
    return ParameterReport(notes=(f"The parameters could not be analysed because {answer.cause}.",))


def _result(
    subject: Sketch | Assembly, answer: Result | AssemblyResult | Failure
) -> Result | AssemblyResult:
    """A worker's result, or an incomplete report whose note says why it failed."""
    if not isinstance(answer, Failure):
        return answer
    if isinstance(subject, Sketch):
        note = f"The sketch could not be analysed because {answer.cause}."
        return Result(Report(subject.name, subject.label, "incomplete", notes=(note,)))
    from ..core.assembly.report import AssemblyReport

    notes = (f"The assembly could not be analysed because {answer.cause}.", *subject.notes)
    report = AssemblyReport(subject.name, subject.label, "incomplete", notes=notes)
    return AssemblyResult(report, subject)
