"""The ``check`` command."""

import argparse
import contextlib
import sys
from collections.abc import Sequence

from .batch import Document, Request, diagnose_all
from .failing import ASSEMBLY_KINDS, DEFAULT_KINDS, assembly_kinds, sketch_kinds
from .files import find_sources, refuse_bad_output, write_output
from .html_page import html_page
from .json_report import json_report
from .terminal import CLEAN, FAILED, FAULTY, Progress, complain
from .text import TextReport


def check(options: argparse.Namespace) -> int:
    sources = find_sources(options.paths)
    wants_page = options.html is not None
    if wants_page:
        refuse_bad_output(options.html, (source.path for source in sources))
    request = Request(
        sketch=options.sketch,
        assembly=options.assembly,
        use_freecad=options.use_freecad,
        ranges=options.ranges,
        construction=options.construction,
        pieces=options.pieces,
        drawings=wants_page,
        jobs=options.jobs,
    )
    text = None if options.json else TextReport(show_all=options.all)
    wants_all = options.sketch is None and options.assembly is None
    documents = []
    progress = Progress()
    with contextlib.ExitStack() as stack:
        stack.callback(progress.clear)
        arriving = diagnose_all(sources, request, progress.show)
        for document in stack.enter_context(contextlib.closing(arriving)):
            progress.clear()
            documents.append(document)
            if document.error:
                complain(document.error)
            elif text and (document.all_reports or wants_all):
                text.add(document)
                sys.stdout.flush()
    if options.sketch is not None:
        _blame_missing(documents, f'no sketch is called "{options.sketch}"')
    if options.assembly is not None:
        _blame_missing(documents, f'no assembly is called "{options.assembly}"')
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


def _blame_missing(documents: Sequence[Document], lack: str) -> None:
    """A name that no document has is an error, lest a typing mistake pass as a clean check."""
    if any(document.all_reports for document in documents):
        return
    readable = [document for document in documents if not document.error]
    for document in readable:
        document.error = f"{document.path}: {lack}; {document.offers}"
    if len(readable) > 1:
        complain(f"{lack} in any of {len(readable)} files")
    elif readable:
        complain(str(readable[0].error))


def _exit_code(document: Document, named: set[str]) -> int:
    """Assemblies count only for kinds that ``--fail-on`` has named."""
    needed = document.reports if named.isdisjoint(ASSEMBLY_KINDS) else document.all_reports
    if document.error or any(report.status == "incomplete" for report in needed):
        return FAILED
    in_sketches = {kind for report in document.reports for kind in sketch_kinds(report)}
    in_assemblies = {kind for each in document.assemblies for kind in assembly_kinds(each.report)}
    is_faulty = in_sketches.intersection(named or DEFAULT_KINDS) or in_assemblies & named
    return FAULTY if is_faulty else CLEAN
