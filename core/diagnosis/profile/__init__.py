"""Why does Pad fail? The faults of a sketch's profile, and their repairs.

``wiring`` finds where edges meet, ``defects`` and ``partings`` what is wrong with that, and
``judging`` whom it harms. ``mending`` proposes revisions, and ``checking`` tries each on a copy.
"""

from .judging import judge_profile
from .loops import Loops

__all__ = ["Loops", "judge_profile"]
