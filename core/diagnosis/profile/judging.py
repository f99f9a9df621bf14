"""A profile's part of the report: its defects, judged by what uses the sketch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from ...numerics.tolerances import SIGNIFICANT
from ...sketch.curves import as_vec
from ...sketch.geometry import Unknown
from ...sketch.kinds import record
from ...sketch.model import Ref, Sketch
from ...sketch.sentences import constraints_in
from ...sketch.system import SketchAnalysis
from ...sketch.uses import Use
from ...sketch.versions import Change
from ..inputs import unusable_geometry
from ..report import ProfileFault, Repair
from ..words.wording import Wording
from .candidate import Profile
from .defect_words import describe_defect, describe_many, describe_unjoined, would_pad
from .defects import Defect, find_defects
from .joining import is_wide
from .mending import RepairSearch
from .unjoined import UnjoinedEnds
from .wiring import Wiring, solved_drawing

#: Of more defects of one kind, all but one fewer than this are told in one sentence.
_MOST_LISTED = 8
#: Any import has hundreds of unjoined ends, so more than this many are told in one sentence.
_MOST_UNJOINED = 3
#: The work that the checks of repairs may take: see ``RepairSearch``.
_BUDGET = 6000
#: An unused sketch with more defects than this is a layout, unless they are slips of the hand.
_MOST_IN_DRAFT = 2
#: Several defects with one of these causes also get one repair for all.
_MENDED_TOGETHER = "gap", "duplicate", "tiny", "unjoined"
#: The checks that a first repair gets however large the sketch is, with an alarm and without.
_ALARM_TRIES, _QUIET_TRIES = 4, 3
#: A defect that raises an alarm is offered so many repairs. Any other gets one.
_MOST_REPAIRS = 3


class ProfileFindings(NamedTuple):
    faults: tuple[ProfileFault, ...] = ()
    note: str = ""
    close_gaps: Repair | None = None


def judge_profile(
    words: Wording, analysis: SketchAnalysis, *, is_modelled: bool
) -> ProfileFindings:
    """The faults of a sketch's profile, with their repairs and the features that they break.

    ``is_modelled`` says that the analysis leaves out no constraint.
    """
    uses = [use for use in words.sketch.uses if use.needs_closed]
    if words.sketch.uses and not uses:
        return ProfileFindings()
    sketch = _as_drawn(words, analysis.system.sketch)
    wiring = Wiring(*solved_drawing(sketch, analysis))
    axes = tuple(dict.fromkeys(use.axis for use in uses if use.axis))
    defects = find_defects(wiring, axes)
    unjoined_ends = UnjoinedEnds(analysis)
    if wiring.unconstrained and is_modelled:
        defects += unjoined_ends.defects(wiring)
    note = "" if uses else would_pad(words, wiring, defects)
    if not defects:
        return ProfileFindings(note=note)
    profile = Profile(words, sketch, analysis, wiring, axes, defects, is_modelled)
    reporter = _FaultReport(profile, uses, unjoined_ends)
    faults = sorted(reporter.faults(), key=lambda fault: not fault.alarm)
    return ProfileFindings(tuple(faults), note, reporter.close_gaps)


def _as_drawn(words: Wording, modelled: Sketch) -> Sketch:
    """The user's geometry, which the diagnosis may have redrawn, with what can be modelled."""
    sketch = modelled
    if modelled.geometry is not words.sketch.geometry:
        pairs = zip(words.sketch.geometry, modelled.geometry, strict=True)
        geometry = tuple(
            replace(kept, construction=drawn.construction) if isinstance(kept, Unknown) else drawn
            for drawn, kept in pairs
        )
        sketch = replace(
            sketch, geometry=modelled.geometry if geometry == modelled.geometry else geometry
        )
    if not sketch.defining:
        return sketch
    # External geometry is examined only where a constraint uses it.
    alone = Wording(Sketch("", "", sketch.external, ()))
    if unusable := {ref.geo for culprit in unusable_geometry(alone) for ref in culprit.refs}:
        external = (Unknown("") if i in unusable else e for i, e in enumerate(sketch.external))
        return replace(sketch, external=tuple(external))
    return sketch


class _FaultReport:
    """Turns a profile's defects into the report's faults: worded, grouped, and with repairs."""

    def __init__(self, profile: Profile, uses: Sequence[Use], unjoined_ends: UnjoinedEnds) -> None:
        self._profile = profile
        self._uses = uses
        self._partings = unjoined_ends
        self.close_gaps: Repair | None = None
        self._defects = profile.defects
        # A Hole takes only the centres of its circles, which may therefore cross.
        if uses and all(use.kind == "hole" for use in uses):
            self._defects = [e for e in profile.defects if e.opens or e.kind == "unjoined"]
        self._is_open = any(each.opens for each in self._defects)
        if any(map(self._is_alarm, self._defects)):
            self._search = RepairSearch(profile, _BUDGET, tries=_ALARM_TRIES, most=_MOST_REPAIRS)
        else:
            tries = _QUIET_TRIES if self._is_worth_mending() else 0
            self._search = RepairSearch(profile, 0, tries=tries, most=1)

    def _is_worth_mending(self) -> bool:
        """Whether a profile that raises no alarm is near enough to sound to seek repairs for."""
        profile = self._profile
        slips = "duplicate", "tiny", "unjoined"
        grave = [
            each
            for each in profile.defects
            if each.cause not in slips and not (each.cause == "gap" and not is_wide(profile, each))
        ]
        is_solved = not profile.analysis.placement.released
        return is_solved and len(grave) <= _MOST_IN_DRAFT and not profile.wiring.is_cut_short

    def _broken_uses(self, defect: Defect) -> list[Use]:
        """The features that fail, or make another solid than the one drawn."""
        if defect.opens:
            return list(self._uses)
        if defect.axis:
            return [use for use in self._uses if use.axis == defect.axis]
        if defect.kind == "unjoined":
            return []
        solids = [use for use in self._uses if use.kind != "hole"]
        if defect.kind == "tiny" and defect.edges[0] not in self._profile.wiring.collapsed:
            return []
        may_touch = self._profile.sketch.version.has(Change.TOUCHING_LOOPS)
        if defect.kind == "tiny" or (defect.cause == "touch" and may_touch):
            # These mostly do no harm, and are blamed only for a failure that nothing else explains.
            return [use for use in solids if use.failed and not self._is_open]
        return solids

    def _is_alarm(self, defect: Defect) -> bool:
        """Whether a defect breaks a feature, or is a slip that may break one after an edit."""
        if self._broken_uses(defect):
            return True
        is_slip = defect.kind == "unjoined" or (
            defect.kind == "tiny" and not self._is_dimensioned(defect)
        )
        return is_slip and bool(self._uses)

    def _is_dimensioned(self, tiny: Defect) -> bool:
        """Whether a dimension gives a tiny edge its length."""
        own = (each for _, each in self._profile.constraints_on(tiny.edges[0]) if each.in_force)
        lengths = (abs(each.value) for each in own if record(each).is_length and each.value)
        return any(math.isclose(length, tiny.size, rel_tol=SIGNIFICANT) for length in lengths)

    def faults(self) -> Iterator[ProfileFault]:
        """The faults, kind by kind, with too many of a kind told as one. Sets ``close_gaps``."""
        defects = self._defects
        together = {}
        for cause, group in groupby(defects, key=lambda each: each.cause):
            if cause in _MENDED_TOGETHER and len(alike := list(group)) > 1:
                together[cause] = self._search.all_at_once(alike)
        self.close_gaps = together.get("gap")
        for kind in dict.fromkeys(each.kind for each in defects):
            own = [each for each in defects if each.kind == kind]
            own.sort(key=lambda each: not self._is_alarm(each))
            count = len(own) if len(own) <= _MOST_LISTED else _MOST_LISTED - 1
            if kind == "unjoined" and len(own) > _MOST_UNJOINED:
                count = 0
            for defect in own[:count]:
                first = together.pop(defect.cause, None)
                repairs = (*([first] if first else ()), *self._search.repairs(defect))
                yield replace(self._fault([defect]), repairs=repairs)
            if rest := own[count:]:
                first = together.get(rest[0].cause)
                yield replace(self._fault(rest), repairs=(first,) if first else ())

    def _fault(self, defects: Sequence[Defect]) -> ProfileFault:
        """One fault, without repairs, for one defect or for many of a kind."""
        words, first = self._profile.words, defects[0]
        if first.cause == "unjoined":
            text = describe_unjoined(words, self._partings.of(*first.ends))
        else:
            text = describe_defect(words, self._profile.wiring, first)
        if len(defects) > 1:
            text = describe_many(words, defects, text)
        refs = (ref for each in defects for ref in _marked_refs(each))
        broken = (use.name for each in defects for use in self._broken_uses(each))
        return ProfileFault(
            first.kind,
            tuple(dict.fromkeys(map(words.sketch.name_of, refs))),
            as_vec(first.at),
            text,
            constraints=constraints_in(text),
            features=tuple(dict.fromkeys(broken)),
            alarm=self._is_alarm(first),
            also_at=tuple(as_vec(each.at) for each in defects[1:]),
        )


def _marked_refs(defect: Defect) -> Sequence[Ref]:
    """The vertices and edges to mark for a defect."""
    if defect.cause in ("gap", "open end", "unjoined"):
        return defect.ends
    return (*defect.ends[: 2 if defect.cause == "stray" else 1], *map(Ref, defect.edges))
