"""Read and diagnose many documents at once, and give them back in order."""

import contextlib
import os
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from functools import partial

from ..core.diagnosis import Options, ParameterReport, Report, Sketch, examine, parameter_ranges
from ..reading import ReadError, read
from .files import Source, choices, sketches_called
from .workers import Failure, Workers, usable_cores

#: A lone file below this size is done before a second process has started.
_SMALL_BYTES = 500_000
#: In place of a sketch's number, for a document's parameters. They take longest, so start first.
_PARAMETERS = -1


@dataclass(frozen=True)
class Request:
    sketch: str | None = None
    use_freecad: bool = True
    ranges: bool = False
    construction: bool = False
    pieces: bool = False
    #: Whether the sketches will be drawn.
    drawings: bool = False
    jobs: int | None = None


@dataclass(frozen=True)
class Result:
    report: Report
    #: The sketch at the position that was diagnosed, if it is to be drawn.
    drawing: Sketch | None = None


@dataclass
class Document:
    path: str
    #: One line that names the file and says why it cannot be read.
    error: str | None = None
    results: list[Result] = field(default_factory=list)
    #: The sketches that it has, in words, if none is the one that was asked for.
    offers: str = ""
    inputs: ParameterReport = field(default_factory=ParameterReport)

    @property
    def reports(self) -> list[Report]:
        return [result.report for result in self.results]


def diagnose_all(
    sources: Sequence[Source], request: Request, progress: Callable[[str], object]
) -> Generator[Document, None, None]:
    """Yield each source's document as soon as it and all before it are done.

    Reading a file is one task and each sketch another, so one large file uses all cores too.
    """
    documents = [Document(*source) for source in sources]
    # How many sketches each document has, once it is read.
    sizes = {index: 0 for index, source in enumerate(sources) if source.error}
    sketches: dict[tuple[int, ...], Sketch] = {}
    finished: list[dict[int, Result]] = [{} for _ in sources]
    # The documents whose parameters are still being worked out.
    surveying: set[int] = set()
    checked = 0
    with contextlib.closing(Workers(_processes(sources, request))) as workers:
        for index, source in enumerate(sources):
            if not source.error:
                workers.submit((index,), partial(_read, source.path, request))
        for turn, document in enumerate(documents):
            while sizes.get(turn) != len(finished[turn]) or turn in surveying:
                progress(f"File {turn + 1} of {len(sources)}; sketches done: {checked}")
                key, answer = workers.next_done()
                if key in sketches:
                    finished[key[0]][key[1]] = _result(sketches.pop(key), answer)
                    checked += 1
                    continue
                if key[1:] == (_PARAMETERS,):
                    documents[key[0]].inputs = _inputs(answer)
                    surveying.remove(key[0])
                    continue
                chosen = _take_reading(documents[key[0]], answer, request)
                sizes[key[0]] = len(chosen)
                if request.ranges and any(sketch.formulas for sketch in chosen):
                    surveying.add(key[0])
                    workers.submit((*key, _PARAMETERS), partial(_survey, answer, chosen))
                for number, sketch in enumerate(chosen):
                    sketches[(*key, number)] = sketch
                    workers.submit((*key, number), partial(_diagnose, sketch, request))
            document.results = [finished[turn][number] for number in range(sizes[turn])]
            yield document


def _processes(sources: Sequence[Source], request: Request) -> int:
    if request.jobs:
        return request.jobs
    paths = [source.path for source in sources if os.path.isfile(source.path)]
    is_small = len(paths) <= 1 and sum(map(os.path.getsize, paths)) < _SMALL_BYTES
    return 0 if is_small else usable_cores()


def _read(path: str, request: Request) -> list[Sketch] | ReadError:
    try:
        return read(path, use_freecad=request.use_freecad)
    except ReadError as error:
        return error


def _take_reading(
    document: Document, answer: list[Sketch] | ReadError | Failure, request: Request
) -> list[Sketch]:
    """Note in the document what went wrong in reading it, and return the sketches to diagnose."""
    if isinstance(answer, Failure):
        document.error = f"{document.path}: it could not be read because {answer.cause}"
    elif isinstance(answer, ReadError):
        document.error = str(answer)
    elif chosen := sketches_called(answer, request.sketch):
        return chosen
    else:
        document.offers = choices(answer)
    return []


def _diagnose(sketch: Sketch, request: Request) -> Result:
    diagnosis = examine(
        sketch, Options(request.ranges, request.construction, pieces=request.pieces)
    )
    if not request.drawings:
        return Result(diagnosis.report)
    if analysis := diagnosis.analysis:
        sketch = analysis.system.variables.sketch_at(analysis.position)
    return Result(diagnosis.report, sketch)


def _survey(sketches: list[Sketch], chosen: list[Sketch]) -> ParameterReport:
    """The inputs that drive a chosen sketch, each with its range over all sketches."""
    return parameter_ranges(sketches, only={sketch.name for sketch in chosen})


def _inputs(answer: ParameterReport | Failure) -> ParameterReport:
    if isinstance(answer, ParameterReport):
        return answer
    return ParameterReport(notes=(f"The parameters could not be analysed because {answer.cause}.",))


def _result(sketch: Sketch, answer: Result | Failure) -> Result:
    if isinstance(answer, Result):
        return answer
    note = f"The sketch could not be analysed because {answer.cause}."
    return Result(Report(sketch.name, sketch.label, "incomplete", notes=(note,)))
