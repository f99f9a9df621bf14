"""The ``graph`` command."""

import argparse
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from ..core.assembly.model import Assembly
from ..core.diagnosis import Options, Sketch, examine, graph_views
from ..pictures import graph_graphml, graph_svg
from ..pictures.graph import first_few
from ..reading import ReadError, read, read_assemblies, read_contents
from .files import called, choices, refuse_bad_output, write_output
from .terminal import CLEAN, CommandError
from .workers import Failure, attempt

_Subject = TypeVar("_Subject", Sketch, Assembly)


def graph(options: argparse.Namespace) -> int:
    """Write the graph of one sketch or assembly, and return the exit code."""
    if options.output is not None:
        refuse_bad_output(options.output, [options.path])
    elif sys.stdout.isatty():
        raise CommandError("name a file for the graph, as in --output graph.svg")
    file_format = _output_format(options)
    text = attempt(lambda: _export(options, file_format))
    if isinstance(text, Failure):
        raise CommandError(f"{options.path}: it could not be drawn because {text.cause}")
    if options.output is None:
        sys.stdout.buffer.write(text.encode())
    else:
        write_output(options.output, text)
    return CLEAN


def _output_format(options: argparse.Namespace) -> str:
    """ "svg" or "graphml": as ``--format`` says, or else the name of the output."""
    if options.format or options.output is None:
        return options.format or "svg"
    suffix = options.output.rpartition(".")[2].lower()
    if suffix not in ("svg", "graphml"):
        raise CommandError(f"{options.output}: end the name in .svg or .graphml, or give --format")
    return suffix


def _export(options: argparse.Namespace, file_format: str) -> str:
    """The graph that the options ask for, as the text of a file."""
    try:
        subject = _only_subject(options)
    except ReadError as error:
        raise CommandError(str(error)) from None
    if isinstance(subject, Assembly):
        return _export_assembly(options, subject, file_format)
    diagnosis = examine(subject, Options())
    if diagnosis.analysis is None:
        raise _incomplete_error(options.path, subject.name, diagnosis.report.notes)
    point_line, cad = graph_views(diagnosis.words, diagnosis.analysis)
    view = cad if options.kind == "cad" else point_line
    return graph_svg(view) if file_format == "svg" else graph_graphml(view)


def _export_assembly(options: argparse.Namespace, assembly: Assembly, file_format: str) -> str:
    """An assembly's cad graph as the text of a file. The picture has labels in place of names."""
    from ..core.assembly import assembly_graph, examine_assembly

    if options.kind == "point-line":
        raise CommandError(f"{options.path}: an assembly has only a cad graph; leave out --kind")
    diagnosis = examine_assembly(assembly, Options())
    if diagnosis.report.status == "incomplete":
        raise _incomplete_error(options.path, assembly.name, diagnosis.report.notes)
    view = assembly_graph(diagnosis)
    if file_format == "graphml":
        return graph_graphml(view, [joint.name for joint in assembly.joints])
    labelled = []
    for vertex in view.vertices:
        labels = [assembly.part_named[name].label for name in vertex.elements]
        labelled.append(replace(vertex, name=first_few(labels), elements=()))
    joints = [joint.label for joint in assembly.joints]
    return graph_svg(replace(view, vertices=tuple(labelled)), joints=joints)


def _incomplete_error(path: str, name: str, notes: Sequence[str]) -> CommandError:
    return CommandError(f"{path}: {name} has no graph, as it is incomplete. {notes[0]}")


def _only_subject(options: argparse.Namespace) -> Sketch | Assembly:
    """Read the one sketch or assembly that the options mean.

    Without a name, an assembly is meant only in a document that has no sketch.
    """
    if options.sketch is not None:
        sketches = read(options.path, use_freecad=options.use_freecad)
        return _single(options.path, sketches, "sketch", options.sketch)
    if options.assembly is not None:
        return _single(options.path, read_assemblies(options.path), "assembly", options.assembly)
    sketches, assemblies = read_contents(options.path, use_freecad=options.use_freecad)
    if assemblies and not sketches:
        return _single(options.path, assemblies, "assembly", None)
    other = f"; or an assembly with --assembly NAME; {choices(assemblies)}" if assemblies else ""
    return _single(options.path, sketches, "sketch", None, other)


def _single(
    path: str, subjects: list[_Subject], noun: str, name: str | None, other: str = ""
) -> _Subject:
    """The one subject called ``name``, or the only one. Otherwise raise, and list the choices.

    ``other`` is added to that message.
    """
    found = called(subjects, name)
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"choose one {noun} with --{noun} NAME"
    else:
        cause = f'no {noun} is called "{name}"' if subjects else "there is nothing to draw"
    raise CommandError(f"{path}: {cause}; {choices(found or subjects, noun)}{other}")
