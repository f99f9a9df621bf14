"""The ``graph`` command."""

import argparse
import sys

from ..core.diagnosis import Options, Sketch, examine, graph_views
from ..pictures import graph_graphml, graph_svg
from ..reading import ReadError, read
from .files import choices, refuse_bad_output, sketches_called, write_output
from .terminal import CLEAN, CommandError
from .workers import Failure, attempt


def graph(options: argparse.Namespace) -> int:
    if options.output is not None:
        refuse_bad_output(options.output, [options.path])
    elif sys.stdout.isatty():
        raise CommandError("name a file for the graph, as in --output graph.svg")
    chosen = _format(options)
    text = attempt(lambda: _export(options, chosen))
    if isinstance(text, Failure):
        raise CommandError(f"{options.path}: it could not be drawn because {text.cause}")
    if options.output is None:
        sys.stdout.buffer.write(text.encode())
    else:
        write_output(options.output, text)
    return CLEAN


def _format(options: argparse.Namespace) -> str:
    if options.format or options.output is None:
        return options.format or "svg"
    suffix = options.output.rpartition(".")[2].lower()
    if suffix not in ("svg", "graphml"):
        raise CommandError(f"{options.output}: end the name in .svg or .graphml, or give --format")
    return suffix


def _export(options: argparse.Namespace, chosen: str) -> str:
    sketch = _only_sketch(options)
    diagnosis = examine(sketch, Options())
    if diagnosis.analysis is None:
        cause = diagnosis.report.notes[0]
        raise CommandError(
            f"{options.path}: {sketch.name} has no graph, as it is incomplete. {cause}"
        )
    point_line, cad = graph_views(diagnosis.words, diagnosis.analysis)
    view = cad if options.kind == "cad" else point_line
    return graph_svg(view) if chosen == "svg" else graph_graphml(view)


def _only_sketch(options: argparse.Namespace) -> Sketch:
    try:
        sketches = read(options.path, use_freecad=options.use_freecad)
    except ReadError as error:
        raise CommandError(str(error)) from None
    called = sketches_called(sketches, options.sketch)
    if len(called) == 1:
        return called[0]
    if called:
        cause = "choose one sketch with --sketch NAME"
    else:
        cause = (
            f'no sketch is called "{options.sketch}"' if sketches else "there is nothing to draw"
        )
    raise CommandError(f"{options.path}: {cause}; {choices(called or sketches)}")
