"""Every link of the manual leads somewhere, and every page can be reached from the README."""

import re
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]


def _anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def _links(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\(([^)\s]+)\)", text):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def test_links_lead_to_every_page_and_picture_and_to_nothing_else():
    reached = [PROJECT / "README.md"]
    for page in reached:
        for target, anchor in _links(page) if page.suffix == ".md" else ():
            assert target.exists(), (page, target)
            assert not anchor or anchor in _anchors(target), (page, target, anchor)
            if target not in reached:
                reached.append(target)
    files = {path for path in (PROJECT / "docs").rglob("*") if path.is_file()}
    assert files - set(reached) == set()
