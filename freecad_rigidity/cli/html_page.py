"""The output of ``check --html``: one page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from functools import partial
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING

from .. import __version__
from ..core.diagnosis import Report
from ..findings import Mark
from ..pictures import DARK, LIGHT, Theme
from ..pictures.markup import Markup, tag
from ..pictures.sketch import mark_colours, sketch_picture
from .batch import AssemblyResult, Document, Result
from .findings import Paragraph, groups, parameter_paragraphs, recompute_paragraphs
from .summary import (
    counted,
    qualifier,
    sizes,
    status_label,
    subject_counts,
    tone,
    totals,
    worst_first,
)
from .workers import Failure, attempt

if TYPE_CHECKING:
    from ..core.assembly.model import Assembly
    from ..core.assembly.report import AssemblyReport

#: The page shows so many times as many findings as the text before it folds the rest away.
_ROOM = 2
#: Findings past this many in one card are listed and not drawn.
_MOST_DRAWN = 40
#: The same for the steps of their derivations.
_MOST_STEPS_DRAWN = 60
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_HINT = "Point at a finding or a step, or reach it with Tab, to see it alone in the drawing."
#: Colours by name, so that one drawing serves the light page and the dark one.
_THEME = Theme(
    **{field.name: f"var(--{field.name})" for field in fields(Theme) if field.name != "sets"},
    sets=tuple(f"var(--set{index})" for index in range(len(LIGHT.sets))),
)


def html_page(documents: Sequence[Document]) -> str:
    """The whole page for some documents, as HTML."""
    extent, counts = totals(documents)
    name = Path(documents[0].path).name if len(documents) == 1 else extent
    heading = f"{' and '.join(subject_counts(documents))} check".capitalize()
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", f"{heading}: {name}"),
        tag("style", Markup("\n".join(_style_rules()))),
    )
    header = tag(
        "header",
        tag("h1", heading),
        tag("p", extent, *(tag("span", text, class_=f"chip {tone}") for text, tone in counts)),
        tag("p", _HINT, class_="hint"),
        *_file_links(documents),
    )
    sections = (_section(document, index) for index, document in enumerate(documents))
    footer = tag("footer", f"freecad-rigidity {__version__}")
    page = tag("html", head, tag("body", header, tag("main", *sections), footer), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _style_rules() -> Iterator[str]:
    """The style sheet: both themes, page.css, and the rules that show one mark alone."""
    yield f":root {{{_css_variables(LIGHT)}}}"
    yield f"@media screen and (prefers-color-scheme: dark) {{:root {{{_css_variables(DARK)}}}}}"
    yield Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    # A step lies inside its finding. Its rules come later, and so they win.
    for index in range(_MOST_DRAWN + _MOST_STEPS_DRAWN):
        chosen = f"article:has(.f{index}:hover), article:not(:has(li:hover)):has(.f{index}:focus)"
        yield f":is({chosen}) .mark:not(.m{index}) {{opacity: 0}}"
        yield f":is({chosen}) .mark.m{index} {{opacity: 1}}"


def _css_variables(theme: Theme) -> str:
    """A theme's colours as the CSS variables to which ``_THEME`` refers."""
    colours = {f.name: getattr(theme, f.name) for f in fields(Theme) if f.name != "sets"}
    colours |= {f"set{index}": colour for index, colour in enumerate(theme.sets)}
    return "; ".join(f"--{name}: {colour}" for name, colour in colours.items())


def _file_links(documents: Sequence[Document]) -> Iterator[Markup]:
    """Where there are several files, links to those that need attention."""
    entries = []
    for index, document in enumerate(documents):
        worst = min(document.all_reports, key=worst_first, default=None)
        link = tag("a", document.path, href=f"#file{index}")
        if document.error:
            entries.append(tag("li", tag("span", "not checked", class_="chip fault"), link))
        elif worst and tone(worst) in ("fault", "warning"):
            entries.append(tag("li", _chips(worst)[0], link))
    if entries and len(documents) > 1:
        yield tag("nav", tag("ul", *entries), aria_label="Files that need attention")


def _chips(report: Report | AssemblyReport) -> list[Markup]:
    """A report's status and qualifier as coloured labels, the worse first."""
    chips = [status_label(report.status), qualifier(report)]
    chips.sort(key=lambda chip: chip.tone != tone(report))
    return [tag("span", text, class_=f"chip {colour}") for text, colour in chips if text]


def _section(document: Document, index: int) -> Markup:
    """A document's cards, the worst first, or why it has none."""
    assemblies = sorted(document.assemblies, key=lambda result: worst_first(result.report))
    results = sorted(document.results, key=lambda result: worst_first(result.report))
    cards = [
        *map(_assembly_card, assemblies),
        *map(_sketch_card, results),
        *_wide_cards("Parameters", parameter_paragraphs(document)),
        *_wide_cards("FreeCAD", recompute_paragraphs(document)),
    ]
    if cards:
        body = tag("div", *cards, class_="cards")
    elif document.error:
        body = tag("p", document.error, class_="error")
    else:
        body = tag("p", "There is no sketch to check.", class_="hint")
    return tag("section", tag("h2", document.path), body, id=f"file{index}")


def _wide_cards(heading: str, paragraphs: Sequence[Paragraph]) -> list[Markup]:
    """One card without a drawing, unless there is nothing to say."""
    items = [_finding_item(each, None, iter(())) for each in paragraphs]
    listing = tag("div", tag("ul", *items), class_="findings")
    return [tag("article", tag("h3", heading), listing, class_="wide")] if items else []


def _sketch_card(result: Result) -> Markup:
    draw = partial(sketch_picture, result.drawing) if result.drawing else None
    return _card(result.report, mark_colours, draw)


def _assembly_card(result: AssemblyResult) -> Markup:
    from ..pictures.assembly import assembly_picture, mark_colours

    draw = partial(assembly_picture, result.assembly) if result.assembly.parts else None
    return _card(result.report, mark_colours, draw, result.assembly)


def _card(
    report: Report | AssemblyReport,
    colours: Callable[[list[Mark], Theme], list[str]],
    draw: Callable[[list[Mark], int, Theme], Markup] | None,
    assembly: Assembly | None = None,
) -> Markup:
    """A report's heading, its drawing and its findings.

    Each drawn finding or step has a layer: the index of its mark, by which the style sheet links
    the two. ``colours`` and ``draw`` are those for a sketch, or those for an assembly.
    """
    found = groups(report, assembly, _ROOM)
    first = [finding for group in found for finding in group.shown]
    rest = [finding for group in found for finding in (*group.cut, *group.quiet)]
    findings = [*first, *rest]
    drawn = [index for index, finding in enumerate(findings) if finding.mark][:_MOST_DRAWN]
    marks = [mark for index in drawn if (mark := findings[index].mark)]
    layers = dict(zip(drawn, enumerate(colours(marks, _THEME)), strict=True))
    steps = [step for finding in findings for step in finding.steps][:_MOST_STEPS_DRAWN]
    step_layers = iter(range(len(marks), len(marks) + len(steps)))
    items = [
        _finding_item(each, layers.get(index), step_layers) for index, each in enumerate(findings)
    ]
    marks += map(Mark, steps)

    facts = [report.name] * (report.label not in (report.name, "")) + sizes(report, assembly)
    parts = [
        tag(
            "h3",
            *_chips(report),
            tag("bdi", report.label or report.name),
            tag("small", " · ".join(filter(None, facts))),
        )
    ]
    if draw:
        shown = sum(index < len(first) for index in drawn)
        picture = attempt(partial(draw, marks, shown, _THEME))
        if isinstance(picture, Failure):
            noun = "assembly" if assembly else "sketch"
            picture = f"The {noun} could not be drawn because {picture.cause}."
        parts.append(tag("figure", picture))
    lists = [tag("ul", *items[: len(first)])] if first else []
    if rest:
        label = counted(len(rest), "more finding" if first else "minor finding")
        lists.append(tag("details", tag("summary", label), tag("ul", *items[len(first) :])))
    parts.append(tag("div", *lists, class_="findings"))
    return tag("article", *parts, class_="wide" if first else "small")


def _finding_item(
    finding: Paragraph, layer: tuple[int, str] | None, step_layers: Iterator[int]
) -> Markup:
    """A finding as an item of a list.

    ``layer`` is the index and colour of its mark. Its steps take theirs from ``step_layers``.
    """
    paragraphs = [tag("p", tag("b", finding.lead), " ", finding.text)]
    paragraphs += starmap(_detail, finding.details)
    if finding.steps:
        steps = [_step_item(step.text, next(step_layers, None)) for step in finding.steps]
        paragraphs.append(tag("details", tag("summary", "Why, step by step"), tag("ol", *steps)))
    if finding.extras:
        paragraphs.append(tag("details", tag("summary", "More"), *starmap(_detail, finding.extras)))
    if layer is None:
        return tag("li", *paragraphs)
    index, colour = layer
    return tag("li", *paragraphs, class_=f"f{index}", style=f"--mark: {colour}", tabindex=0)


def _step_item(text: str, layer: int | None) -> Markup:
    """A step of a derivation as an item of a list, linked to its mark if it has one."""
    return tag("li", text) if layer is None else tag("li", text, class_=f"f{layer}", tabindex=0)


def _detail(lead: str, text: str) -> Markup:
    return tag("p", tag("b", lead), " ", text, class_="detail")
