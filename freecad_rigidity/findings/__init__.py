"""One list of what a report says, for the text, the page, the panel and ``--fail-on``. Private.

>>> from freecad_rigidity.core.diagnosis import Dependency, Repair, Report
>>> from freecad_rigidity.findings import fail_on_words, headline, list_findings
>>> twice = Dependency("redundant", (1, 2), explanation="Why.", repairs=(Repair("Delete 2"),))
>>> report = Report("Sketch", "Sketch", "redundant", dof=0, dependencies=(twice,))
>>> [finding] = list_findings(report)
>>> finding.title, finding.severity.name, finding.text, finding.repairs[0].text
('Redundancy', 'FAULT', 'Why.', 'Delete 2')
>>> fail_on_words(report)
{'redundant'}
>>> headline(report)
Headline(icon='redundant', text='1 redundancy', summary='Nothing can move.')

``kinds`` is the table of all kinds of finding, and ``listing`` applies it to a report. Importing
this package loads no core, so that ``--help`` is quick.
"""

from .headlines import Headline, failure_causes, has_known_cause, headline
from .kinds import failure_text
from .listing import (
    evidence_text,
    fail_on_choices,
    fail_on_words,
    list_findings,
    of_kind,
    of_type,
)
from .model import Finding, Mark, Severity

__all__ = [
    "Finding",
    "Headline",
    "Mark",
    "Severity",
    "evidence_text",
    "fail_on_choices",
    "fail_on_words",
    "failure_causes",
    "failure_text",
    "has_known_cause",
    "headline",
    "list_findings",
    "of_kind",
    "of_type",
]
