"""The ``check`` command."""

import argparse
import contextlib
import sys
from collections.abc import Sequence

from .batch import Document, Request, diagnose_all
from .failing import DEFAULT_KINDS, sketch_kinds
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
        use_freecad=options.use_freecad,
        ranges=options.ranges,
        construction=options.construction,
        pieces=options.pieces,
        drawings=wants_page,
        jobs=options.jobs,
    )
    text = None if options.json else TextReport(show_all=options.all)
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
            elif text and (document.results or options.sketch is None):
                text.add(document)
                sys.stdout.flush()
    if options.sketch is not None:
        _blame_missing_sketch(documents, options.sketch)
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
    failing = set(options.fail_on or DEFAULT_KINDS)
    return max(_exit_code(document, failing) for document in documents)


def _blame_missing_sketch(documents: Sequence[Document], name: str) -> None:
    """A sketch that no document has is an error, lest a typing mistake pass as a clean check."""
    if any(document.results for document in documents):
        return
    readable = [document for document in documents if not document.error]
    for document in readable:
        document.error = f'{document.path}: no sketch is called "{name}"; {document.offers}'
    if len(readable) > 1:
        complain(f'no sketch is called "{name}" in any of {len(readable)} files')
    elif readable:
        complain(str(readable[0].error))


def _exit_code(document: Document, failing: set[str]) -> int:
    if document.error or any(report.status == "incomplete" for report in document.reports):
        return FAILED
    found = (kind for report in document.reports for kind in sketch_kinds(report))
    return CLEAN if failing.isdisjoint(found) else FAULTY
