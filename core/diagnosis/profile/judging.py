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
from .defects import Defect, find_defects
from .joining import is_wide
from .mending import Mender
from .partings import Partings
from .profile_words import describe_defect, describe_many, describe_parting, would_pad
from .revision import Profile
from .solved_drawing import solved_drawing
from .wiring import Wiring

#: Of more defects of one kind, all but one fewer than this are told in one sentence.
_MOST_LISTED = 8
#: Any import has hundreds of unjoined ends, so more than this many are told in one sentence.
_MOST_UNJOINED = 3
#: The work that the checks of repairs may take: see ``Mender``.
_EFFORT = 6000
#: An unused sketch with more defects than this is a layout, unless they are slips of the hand.
_MOST_IN_DRAFT = 2
_MENDED_TOGETHER = "gap", "duplicate", "tiny", "unjoined"


class ProfileFindings(NamedTuple):
    faults: tuple[ProfileFault, ...] = ()
    note: str = ""
    close_gaps: Repair | None = None


def judge_profile(
    words: Wording, analysis: SketchAnalysis, *, is_modelled: bool
) -> ProfileFindings:
    """``is_modelled`` says that the analysis leaves out no constraint."""
    uses = [use for use in words.sketch.uses if use.needs_closed]
    if words.sketch.uses and not uses:
        return ProfileFindings()
    sketch = _as_drawn(words, analysis.system.sketch)
    wiring = Wiring(*solved_drawing(sketch, analysis))
    axes = tuple(dict.fromkeys(use.axis for use in uses if use.axis))
    defects = find_defects(wiring, axes)
    partings = Partings(analysis)
    if wiring.unconstrained and is_modelled:
        defects += partings.defects(wiring)
    note = "" if uses else would_pad(words, wiring, defects)
    if not defects:
        return ProfileFindings(note=note)
    profile = Profile(words, sketch, analysis, wiring, axes, defects, is_modelled)
    verdict = _ProfileVerdict(profile, uses, partings)
    faults = sorted(verdict.faults(), key=lambda fault: not fault.alarm)
    return ProfileFindings(tuple(faults), note, verdict.close_gaps)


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


class _ProfileVerdict:
    def __init__(self, profile: Profile, uses: Sequence[Use], partings: Partings) -> None:
        self._profile = profile
        self._uses = uses
        self._partings = partings
        self.close_gaps: Repair | None = None
        self._defects = profile.defects
        # A Hole takes only the centres of its circles, which may therefore cross.
        if uses and all(use.kind == "hole" for use in uses):
            self._defects = [e for e in profile.defects if e.opens or e.kind == "unjoined"]
        self._is_open = any(each.opens for each in self._defects)
        if any(map(self._is_alarm, self._defects)):
            self._mender = Mender(profile, _EFFORT, tries=4, most=3)
        else:
            self._mender = Mender(profile, 0, tries=3 * self._is_worth_mending(), most=1)

    def _is_worth_mending(self) -> bool:
        profile = self._profile
        slips = "duplicate", "tiny", "unjoined"
        grave = [
            each
            for each in profile.defects
            if each.cause not in slips and not (each.cause == "gap" and not is_wide(profile, each))
        ]
        is_solved = not profile.analysis.placement.released
        return is_solved and len(grave) <= _MOST_IN_DRAFT and not profile.wiring.is_cut_short

    def _broken(self, defect: Defect) -> list[Use]:
        """The features that fail, or make another solid than the one drawn."""
        if defect.opens:
            return list(self._uses)
        if defect.axis:
            return [use for use in self._uses if use.axis == defect.axis]
        if defect.kind == "unjoined":
            return []
        solids = [use for use in self._uses if use.kind != "hole"]
        if defect.kind == "tiny" and defect.edges[0] not in self._profile.wiring.specks:
            return []
        may_touch = self._profile.sketch.version.has(Change.TOUCHING_LOOPS)
        if defect.kind == "tiny" or (defect.cause == "touch" and may_touch):
            # These mostly do no harm, and are blamed only for a failure that nothing else explains.
            return [use for use in solids if use.failed and not self._is_open]
        return solids

    def _is_alarm(self, defect: Defect) -> bool:
        if self._broken(defect):
            return True
        is_slip = defect.kind == "unjoined" or (
            defect.kind == "tiny" and not self._is_meant(defect)
        )
        return is_slip and bool(self._uses)

    def _is_meant(self, tiny: Defect) -> bool:
        """Whether a dimension gives a tiny edge its length."""
        own = (each for _, each in self._profile.constraints_on(tiny.edges[0]) if each.in_force)
        lengths = (abs(each.value) for each in own if record(each).is_length and each.value)
        return any(math.isclose(length, tiny.size, rel_tol=SIGNIFICANT) for length in lengths)

    def faults(self) -> Iterator[ProfileFault]:
        defects = self._defects
        together = {}
        for cause, group in groupby(defects, key=lambda each: each.cause):
            if cause in _MENDED_TOGETHER and len(alike := list(group)) > 1:
                together[cause] = self._mender.all_at_once(alike)
        self.close_gaps = together.get("gap")
        for kind in dict.fromkeys(each.kind for each in defects):
            own = [each for each in defects if each.kind == kind]
            own.sort(key=lambda each: not self._is_alarm(each))
            count = len(own) if len(own) <= _MOST_LISTED else _MOST_LISTED - 1
            if kind == "unjoined" and len(own) > _MOST_UNJOINED:
                count = 0
            for defect in own[:count]:
                first = together.pop(defect.cause, None)
                repairs = (*([first] if first else ()), *self._mender.repairs(defect))
                yield replace(self._fault([defect]), repairs=repairs)
            if rest := own[count:]:
                first = together.get(rest[0].cause)
                yield replace(self._fault(rest), repairs=(first,) if first else ())

    def _fault(self, defects: Sequence[Defect]) -> ProfileFault:
        words, first = self._profile.words, defects[0]
        if first.cause == "unjoined":
            text = describe_parting(words, self._partings.of(*first.ends))
        else:
            text = describe_defect(words, self._profile.wiring, first)
        if len(defects) > 1:
            text = describe_many(words, defects, text)
        refs = (ref for each in defects for ref in _concerned(each))
        broken = (use.name for each in defects for use in self._broken(each))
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


def _concerned(defect: Defect) -> Sequence[Ref]:
    if defect.cause in ("gap", "open end", "unjoined"):
        return defect.ends
    return (*defect.ends[: 2 if defect.cause == "stray" else 1], *map(Ref, defect.edges))
