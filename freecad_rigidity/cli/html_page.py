"""The output of ``check --html``: one page that needs no other file and runs no script."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from functools import partial
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import __version__
from ..core.diagnosis import Report
from ..pictures import DARK, LIGHT, Theme
from ..pictures.markup import Markup, tag
from ..pictures.sketch import mark_colours, sketch_picture
from .assembly_findings import assembly_groups, assembly_size
from .batch import AssemblyResult, Document, Result
from .findings import (
    TONES,
    TROUBLE_TONES,
    Group,
    Paragraph,
    counted,
    freedom,
    groups,
    severity,
    subject_counts,
    summary,
    tone,
    trouble,
    verdict,
)
from .parameters import parameter_cards
from .workers import Failure, attempt

if TYPE_CHECKING:
    from ..core.assembly.report import AssemblyReport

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
    extent, counts = summary(documents)
    name = Path(documents[0].path).name if len(documents) == 1 else extent
    heading = f"{' and '.join(subject_counts(documents))} check".capitalize()
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("title", f"{heading}: {name}"),
        tag("style", Markup("\n".join(_style()))),
    )
    header = tag(
        "header",
        tag("h1", heading),
        tag("p", extent, *(tag("span", text, class_=f"chip {tone}") for text, tone in counts)),
        tag("p", _HINT, class_="hint"),
        *_contents(documents),
    )
    sections = (_section(document, index) for index, document in enumerate(documents))
    footer = tag("footer", f"freecad-rigidity {__version__}")
    page = tag("html", head, tag("body", header, tag("main", *sections), footer), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _style() -> Iterator[str]:
    yield f":root {{{_variables(LIGHT)}}}"
    yield f"@media screen and (prefers-color-scheme: dark) {{:root {{{_variables(DARK)}}}}}"
    yield Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    # A step lies inside its finding. Its rules come later, and so they win.
    for index in range(_MOST_DRAWN + _MOST_STEPS_DRAWN):
        chosen = f"article:has(.f{index}:hover), article:not(:has(li:hover)):has(.f{index}:focus)"
        yield f":is({chosen}) .mark:not(.m{index}) {{opacity: 0}}"
        yield f":is({chosen}) .mark.m{index} {{opacity: 1}}"


def _variables(theme: Theme) -> str:
    colours = {f.name: getattr(theme, f.name) for f in fields(Theme) if f.name != "sets"}
    colours |= {f"set{index}": colour for index, colour in enumerate(theme.sets)}
    return "; ".join(f"--{name}: {colour}" for name, colour in colours.items())


def _contents(documents: Sequence[Document]) -> Iterator[Markup]:
    """Where there are several files, links to those that need attention."""
    entries = []
    for index, document in enumerate(documents):
        worst = min(document.all_reports, key=severity, default=None)
        link = tag("a", document.path, href=f"#file{index}")
        if document.error:
            entries.append(tag("li", tag("span", "not checked", class_="chip fault"), link))
        elif worst and tone(worst) in ("fault", "warning"):
            entries.append(tag("li", _chips(worst)[0], link))
    if entries and len(documents) > 1:
        yield tag("nav", tag("ul", *entries), aria_label="Files that need attention")


def _chips(report: Report | AssemblyReport) -> list[Markup]:
    """The worst first."""
    further = trouble(report)
    chips = [(verdict(report.status), TONES[report.status]), (further, TROUBLE_TONES[further])]
    chips.sort(key=lambda chip: chip[1] != tone(report))
    return [tag("span", text, class_=f"chip {colour}") for text, colour in chips if text]


def _section(document: Document, index: int) -> Markup:
    assemblies = sorted(document.assemblies, key=lambda result: severity(result.report))
    results = sorted(document.results, key=lambda result: severity(result.report))
    if cards := [*map(_assembly_card, assemblies), *map(_sketch_card, results)]:
        body = tag("div", *cards, *parameter_cards(document), class_="cards")
    elif document.error:
        body = tag("p", document.error, class_="error")
    else:
        body = tag("p", "There is no sketch to check.", class_="hint")
    return tag("section", tag("h2", document.path), body, id=f"file{index}")


def _sketch_card(result: Result) -> Markup:
    draw = partial(sketch_picture, result.drawing) if result.drawing else None
    return _card(result.report, groups(result.report, room=2), mark_colours, draw)


def _assembly_card(result: AssemblyResult) -> Markup:
    from ..pictures.assembly import assembly_colours, assembly_picture

    found = assembly_groups(result.report, result.assembly, room=2)
    draw = partial(assembly_picture, result.assembly) if result.assembly.parts else None
    return _card(result.report, found, assembly_colours, draw, assembly_size(result.assembly))


def _card(
    report: Report | AssemblyReport,
    found: list[Group],
    colours: Callable[[list[Any], Theme], list[str]],
    draw: Callable[[list[Any], int, Theme], Markup] | None,
    size: str = "",
) -> Markup:
    """``colours`` and ``draw`` take the marks of its own kind of findings."""
    first = [finding for group in found for finding in group.shown]
    rest = [finding for group in found for finding in (*group.cut, *group.quiet)]
    findings = [*first, *rest]
    drawn = [index for index, finding in enumerate(findings) if finding.mark][:_MOST_DRAWN]
    marks = [mark for index in drawn if (mark := findings[index].mark)]
    layers = dict(zip(drawn, enumerate(colours(marks, _THEME)), strict=True))
    steps = [step for finding in findings for step in finding.steps][:_MOST_STEPS_DRAWN]
    step_layers = iter(range(len(marks), len(marks) + len(steps)))
    items = [_item(each, layers.get(index), step_layers) for index, each in enumerate(findings)]
    marks += steps

    facts = [report.name] * (report.label not in (report.name, "")) + [size, freedom(report)]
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
            noun = "sketch" if isinstance(report, Report) else "assembly"
            picture = f"The {noun} could not be drawn because {picture.cause}."
        parts.append(tag("figure", picture))
    lists = [tag("ul", *items[: len(first)])] if first else []
    if rest:
        label = counted(len(rest), "more finding" if first else "minor finding")
        lists.append(tag("details", tag("summary", label), tag("ul", *items[len(first) :])))
    parts.append(tag("div", *lists, class_="findings"))
    return tag("article", *parts, class_="wide" if first else "small")


def _item(finding: Paragraph, layer: tuple[int, str] | None, step_layers: Iterator[int]) -> Markup:
    paragraphs = [tag("p", tag("b", finding.lead), " ", finding.text)]
    paragraphs += starmap(_detail, finding.details)
    if finding.steps:
        steps = [_step(step.text, next(step_layers, None)) for step in finding.steps]
        paragraphs.append(tag("details", tag("summary", "Why, step by step"), tag("ol", *steps)))
    if finding.extras:
        paragraphs.append(tag("details", tag("summary", "More"), *starmap(_detail, finding.extras)))
    if layer is None:
        return tag("li", *paragraphs)
    index, colour = layer
    return tag("li", *paragraphs, class_=f"f{index}", style=f"--mark: {colour}", tabindex=0)


def _step(text: str, layer: int | None) -> Markup:
    return tag("li", text) if layer is None else tag("li", text, class_=f"f{layer}", tabindex=0)


def _detail(lead: str, text: str) -> Markup:
    return tag("p", tag("b", lead), " ", text, class_="detail")
