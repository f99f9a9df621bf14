"""Try edits on a copy of a document, in a background FreeCAD, and tell what they will do.

>>> from freecad_rigidity.editing import SetValue, breakage_text, outcome_text
>>> copy = snapshot(document)  # An open document, or the path of a file.
>>> with Rehearser() as rehearser:
...     outcome = rehearser.rehearse(copy, [SetValue("BodyPad", "Length", 20)])
...     probed = rehearser.probe(copy, SetValue("Hole", "Constraints[1]", 50))
>>> outcome.is_harmless, outcome_text(outcome)
(False, '“Cut” (volume +100.0%), “Body” (volume +100.0%) will change.')
>>> probed.breaks_model, breakage_text(probed)
(True, '“Cut” falls into 2 pieces')

``copying``, ``rehearser`` and ``process`` run in the caller, which needs neither FreeCAD nor Qt.
``worker``, ``judging`` and ``probing`` run in freecadcmd, where ``editing`` makes the edits.
``true_ranges`` probes the ``inputs`` at the values that ``bisection`` chooses.
"""

from .copying import Snapshot, snapshot
from .errors import Crashed, DiskFull, FreeCADMissing, RehearsalError, TimedOut
from .rehearser import Progress, Rehearser

__all__ = [
    "Crashed",
    "DiskFull",
    "FreeCADMissing",
    "Progress",
    "RehearsalError",
    "Rehearser",
    "Snapshot",
    "TimedOut",
    "snapshot",
]
