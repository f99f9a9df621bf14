"""Where versions of FreeCAD read a constraint differently.

A live sketch follows the running FreeCAD, and a file the version that saved it.
"""

import re
from enum import Enum, auto
from typing import NamedTuple


class Version(NamedTuple):
    """A release, or a development build on the way to it: 0.22 became 1.0, and 1.2 became 26.3."""

    major: int
    minor: int
    #: How many commits the build has, where it says so. This orders development builds.
    commits: int | None = None

    def __str__(self) -> str:
        return f"{self.major}.{self.minor}"

    @property
    def is_newer_than_known(self) -> bool:
        """Whether a form that we do not know may be a new one, rather than a damaged one."""
        return self[:2] > _NEWEST_KNOWN[:2] and self.major < _BY_YEAR

    def has(self, change: "Change") -> bool:
        since = _SINCE[change]
        if self.major >= _BY_YEAR:
            return DEFAULT_VERSION.has(change)
        if self[:2] == since[:2] and self.commits and since.commits:
            return self.commits >= since.commits
        return self[:2] >= since[:2]


class Change(Enum):
    """A change in what FreeCAD makes of a constraint or of a sketch."""

    #: Distance also takes circles and arcs, and a point can lie on a B-spline.
    CURVE_FORMS = auto()
    #: A constraint via a point holds that point on a B-spline, anywhere along it. Before, the point
    #: had to be an end of the B-spline.
    VIA_POINT_ALONG_SPLINE = auto()
    #: Loops that only touch make a valid solid.
    TOUCHING_LOOPS = auto()
    #: A body may hold several solids. Before, a Pad of separate loops failed or kept only one.
    SEVERAL_SOLIDS = auto()
    #: A Hole takes the centres of circles and arcs, whatever else is drawn. Before, it made faces.
    HOLES_ON_OPEN_EDGES = auto()
    #: A distance from a circle to a line has no sign: the drawing says whether the line cuts the
    #: circle. Before, a positive value put the line outside, and a negative one inside.
    UNSIGNED_SECANT = auto()
    #: Symmetric on the ends of an arc whose centre is drawn on the mirror line only puts their
    #: midpoint on that line. Before, it also held them square to the line.
    HALF_SYMMETRIC_ARC = auto()
    #: Perpendicular also takes two points and a line.
    PERPENDICULAR_POINTS = auto()


#: The counts are estimates, from the days on which the changes were merged.
_SINCE = {
    Change.CURVE_FORMS: Version(0, 21),
    Change.VIA_POINT_ALONG_SPLINE: Version(0, 22),
    Change.TOUCHING_LOOPS: Version(0, 22),
    Change.SEVERAL_SOLIDS: Version(1, 1),
    Change.HOLES_ON_OPEN_EDGES: Version(1, 1),
    Change.UNSIGNED_SECANT: Version(1, 1, 42300),
    Change.HALF_SYMMETRIC_ARC: Version(1, 1, 43600),
    Change.PERPENDICULAR_POINTS: Version(1, 2),
}
#: What a sketch follows if nothing says where it comes from.
DEFAULT_VERSION = Version(1, 0)
#: The last release whose every constraint form is known here.
_NEWEST_KNOWN = Version(1, 1)
#: Forks such as the Link branch number their builds by year, as in 2021.614. They count as 1.0.
_BY_YEAR = 2000
#: Builds from a shallow clone give 14555 or their date in place of a count.
_COUNTS = range(15_000, 1_000_000)


def parse_version(text: str) -> Version:
    """The version in a file's ``ProgramVersion``, such as ``1.1R42987 (Git)``, or the default."""
    found = re.match(r"\s*v?(\d{1,4})\.(\d{1,4})(?!\d)(?:[^R]*R(\d{1,9}))?", text)
    if not found:
        return DEFAULT_VERSION
    commits = int(found[3] or 0)
    return Version(int(found[1]), int(found[2]), commits if commits in _COUNTS else None)
