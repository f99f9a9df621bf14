"""The ``check`` command."""

import argparse
import contextlib
import sys
from collections.abc import Sequence
from dataclasses import replace

from ..core.diagnosis import ParameterReport
from ..findings import fail_on_choices, fail_on_words
from .batch import Document, Request, diagnose_all
from .files import find_sources, refuse_bad_output, write_output
from .html_page import html_page
from .json_report import json_report
from .terminal import CLEAN, FAILED, FAULTY, CommandError, Progress, complain
from .text import TextReport

#: What fails a sketch without ``--fail-on``.
_DEFAULT_KINDS = frozenset({"conflicting", "redundant"})


def check(options: argparse.Namespace) -> int:
    """Diagnose the documents, print the reports, write the page, and return the exit code."""
    recompute = options.recompute or bool(options.vary)
    if recompute and not options.use_freecad:
        raise CommandError("--recompute and --vary run FreeCAD; leave out --no-freecad")
    sources = find_sources(options.paths)
    wants_page = options.html is not None
    if wants_page:
        refuse_bad_output(options.html, (source.path for source in sources))
    request = Request(
        sketch=options.sketch,
        assembly=options.assembly,
        use_freecad=options.use_freecad,
        ranges=options.ranges or bool(options.vary),
        construction=options.construction,
        pieces=options.pieces,
        drawings=wants_page,
        jobs=options.jobs,
        recompute=recompute,
        vary=tuple(options.vary or ()),
    )
    text = None if options.json else TextReport(show_all=options.all)
    documents = []
    progress = Progress()
    with contextlib.ExitStack() as stack:
        stack.callback(progress.clear)
        arriving = diagnose_all(sources, request, progress.show)
        stack.enter_context(contextlib.closing(arriving))
        if recompute:
            # Imported late, as a plain check starts sooner without it.
            from .recomputing import recompute_all

            arriving = recompute_all(arriving, request, progress.show, len(sources))
            stack.enter_context(contextlib.closing(arriving))
        for document in arriving:
            progress.clear()
            documents.append(document)
            if document.error:
                complain(document.error)
            elif text and (document.all_reports or not request.is_narrowed):
                text.add(document if options.ranges else _without_untried(document))
                sys.stdout.flush()
            if document.recomputed and (error := document.recomputed.error):
                complain(f"{document.path}: nothing is known about its solids: {error}")
    if options.sketch is not None:
        _report_unknown_name(documents, f'no sketch is called "{options.sketch}"')
    if options.assembly is not None:
        _report_unknown_name(documents, f'no assembly is called "{options.assembly}"')
    if text:
        text.finish(documents)
    else:
        print(json_report(documents, indent=2 if sys.stdout.isatty() else None))
    if wants_page:
        sys.stdout.flush()
        progress.show("Drawing the page")
        page = html_page(documents)
        progress.clear()
        write_output(options.html, page)
    return max(_exit_code(document, set(options.fail_on or ())) for document in documents)


def _without_untried(document: Document) -> Document:
    """A copy of a document with only those ranges and parameters that FreeCAD has tried."""
    results = []
    for result in document.results:
        ranges = tuple(each for each in result.report.ranges if each.solids)
        results.append(replace(result, report=replace(result.report, ranges=ranges)))
    parameters = tuple(each for each in document.inputs.parameters if each.solids)
    return replace(document, results=results, inputs=ParameterReport(parameters))


def _report_unknown_name(documents: Sequence[Document], message: str) -> None:
    """Give each document an error if none has the sketch or assembly that was asked for.

    Otherwise a typing mistake would pass as a clean check.
    """
    if any(document.all_reports for document in documents):
        return
    readable = [document for document in documents if not document.error]
    for document in readable:
        document.error = f"{document.path}: {message}; {document.offers}"
    if len(readable) > 1:
        complain(f"{message} in any of {len(readable)} files")
    elif readable:
        complain(str(readable[0].error))


def _exit_code(document: Document, named: set[str]) -> int:
    """The exit code for one document, given the kinds that ``--fail-on`` has ``named``.

    Assemblies count only for named kinds. An incomplete one is an error only if the user has asked
    for more of them than conflicts.
    """
    asks_for_assemblies = (named - _DEFAULT_KINDS) & {*fail_on_choices(assemblies_only=True)}
    needed = document.all_reports if asks_for_assemblies else document.reports
    if document.error or any(report.status == "incomplete" for report in needed):
        return FAILED
    if recomputed := document.recomputed:
        if recomputed.error:
            return FAILED
        if recomputed.failed_features and "failed-feature" in named:
            return FAULTY
    judged = document.all_reports if named else document.reports
    is_faulty = any(fail_on_words(report) & (named or _DEFAULT_KINDS) for report in judged)
    return FAULTY if is_faulty else CLEAN
