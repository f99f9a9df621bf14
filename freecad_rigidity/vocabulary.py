"""The words for a fault that the panel and the command line share.

``say`` translates a text. The command line passes ``str``.
"""

from collections.abc import Callable

from .core.diagnosis import Dependency, ProfileFault

Say = Callable[[str], str]


def fault(say: Say, dependency: Dependency) -> str:
    return {
        "conflicting": say("Conflict"),
        "redundant": say("Redundancy"),
        "singular": say("Singularity"),
    }[dependency.kind]


def profile_fault(say: Say, found: ProfileFault) -> str:
    return {
        "gap": say("Gap"),
        "unjoined": say("Not joined"),
        "duplicate": say("Duplicate"),
        "overlap": say("Overlap"),
        "branch": say("Branch"),
        "crossing": say("Crossing"),
        "tiny": say("Tiny edge"),
    }[found.kind]


def evidence(say: Say, dependency: Dependency) -> str:
    if dependency.generic and dependency.evidence == "position":
        return say("Other dimensions would do the same.")
    return {
        "point-line": say("Any dimensions would do the same: a circuit of the point-line graph."),
        "body-cad": say("Any dimensions would do the same: a circuit of the primitive cad graph."),
        "count": say("Any dimensions would do the same: there are more equations than freedoms."),
        "position": say("It is so only at these dimensions, or in this position."),
    }[dependency.evidence]
