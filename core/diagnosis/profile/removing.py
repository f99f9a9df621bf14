"""Candidates that take whole edges out of the profile, or exchange the ends of two."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...basics.classes import Classes
from ...sketch.curves import StraightCurve
from ...sketch.geometry import Line
from ...sketch.joints import is_joint
from ...sketch.model import CENTRE, END, START, Kind, Ref
from ...trials import Added, Edit
from .candidate import Candidate, Profile
from .defect_words import edge_names
from .defects import Defect
from .joining import join

_OTHER_END = {START: END, END: START}


def made_construction(profile: Profile, geos: Sequence[int]) -> Candidate:
    """The candidate that turns edges into construction geometry."""
    edges = edge_names(profile.words, sorted(geos))
    text = profile.words.say("Make {edges} construction geometry", edges=edges)
    return Candidate(
        profile,
        text,
        Edit(make_construction=sorted(geos)),
        lost_length=profile.wiring.length_of(geos),
    )


def deleted_outright(profile: Profile, geos: Sequence[int]) -> Candidate:
    """The candidate that deletes edges, with their constraints and internal geometry."""
    text = profile.words.say("Delete {edges}", edges=edge_names(profile.words, geos))
    candidate = Candidate(profile, text, Edit(delete=set(geos)))
    for geo in geos:
        candidate.delete_internal_geometry(geo)
    candidate.remove_dangling()
    return candidate


def without_copies(profile: Profile, originals: dict[int, int]) -> Candidate:
    """The candidate that deletes copies, and puts their constraints on their ``originals``."""
    words, curves = profile.words, profile.wiring.curves
    candidate = Candidate(profile, "", Edit(delete=set(originals)))
    new_refs: dict[Ref, Ref] = {}
    turned = set()
    for copy, original in originals.items():
        while original in originals:
            original = originals[original]
        a, b = curves[copy], curves[original]
        if not a.is_closed and abs(a.at(0.25) - b.at(0.75)) < abs(a.at(0.25) - b.at(0.25)):
            turned.add(copy)
        for pos in (0, START, END, CENTRE):
            own = _OTHER_END.get(pos, pos) if copy in turned else pos
            new_refs[Ref(copy, pos)] = Ref(original, own)
        candidate.delete_internal_geometry(copy)
    numbers = [number for copy in originals for number in profile.numbers_on.get(copy, ())]
    candidate.reattach(numbers, lambda ref: new_refs.get(ref, ref))
    candidate.still_implied.update(numbers)
    candidate.remove_dangling()
    candidate.edit.add = [
        _with_direction_kept(profile, each, turned) for each in candidate.edit.add
    ]
    edges = edge_names(words, list(originals))
    if not numbers:
        candidate.text = words.say("Delete {edges}", edges=edges)
    elif len(originals) > 1:
        candidate.text = words.say(
            "Delete {edges}, and keep what their constraints say", edges=edges
        )
    else:
        candidate.text = words.say("Delete {edge}, and keep what its constraints say", edge=edges)
    return candidate


def _with_direction_kept(profile: Profile, new: Added, turned: set[int]) -> Added:
    """A constraint that reads a line's direction, put right for a line that runs the other way."""
    old, constraint = profile.sketch.constraints[new.replaces - 1], new.constraint
    lines = [ref for ref in old.refs if isinstance(profile.sketch.element(ref.geo), Line)]
    if sum(ref.geo in turned and not ref.pos for ref in lines) % 2 == 0:
        return new
    if old.kind == Kind.Angle:
        constraint = replace(constraint, value=math.remainder(old.value + math.pi, math.tau))
    elif old.kind in (Kind.DistanceX, Kind.DistanceY):
        geo = constraint.first.geo
        constraint = replace(constraint, first=Ref(geo, END), second=Ref(geo, START))
    return new._replace(constraint=constraint)


def without_tiny(profile: Profile, defects: Sequence[Defect], *, moves_ends: bool) -> Candidate:
    """The candidate that deletes tiny edges, and joins the edges beside each run of them."""
    wiring, words = profile.wiring, profile.words
    geos = [each.edges[0] for each in defects]
    candidate = Candidate(profile, "", Edit(delete=set(geos)))
    new_refs: dict[Ref, Ref] = {}
    sides = list(_runs_with_neighbours(profile, geos))
    for run, ends in sides:
        for geo in run if ends else ():
            new_refs[Ref(geo, START)] = new_refs[Ref(geo, END)] = ends[0]
    for geo in geos:
        candidate.delete_internal_geometry(geo)
    numbers = [number for geo in geos for number in profile.numbers_on.get(geo, ())]
    constraints = profile.sketch.constraints
    candidate.reattach(
        numbers, lambda ref: new_refs.get(ref) if ref.geo in candidate.edit.delete else ref
    )
    candidate.still_implied.update(n for n in numbers if constraints[n - 1].kind == Kind.Coincident)
    candidate.remove_dangling()
    # A tangency to the tiny edge says nothing of how its neighbours meet.
    candidate.edit.add = [
        each._replace(constraint=replace(each.constraint, kind=Kind.Coincident))
        if is_joint(each.constraint)
        else each
        for each in candidate.edit.add
    ]
    joined = {frozenset(each.constraint.refs) for each in candidate.edit.add}
    has_gaps = False
    for _, ends in sides:
        if len(ends) == 2 and wiring.node(ends[0]) != wiring.node(ends[1]):
            has_gaps = True
            mover, target = sorted(ends, key=lambda end: end.geo < 0 or end.geo in profile.blocked)
            if moves_ends:
                candidate.move(mover, wiring.place(target))
            if frozenset(ends) not in joined:
                join(candidate, *ends)
    edges = edge_names(words, geos)
    candidate.text = words.say("Delete {edges}", edges=edges)
    if has_gaps:
        candidate.text = words.say("Delete {edges}, and join the edges beside", edges=edges)
    return candidate


def _runs_with_neighbours(
    profile: Profile, geos: list[int]
) -> Iterator[tuple[list[int], list[Ref]]]:
    """Each run of tiny edges, with the ends of other edges that meet it."""
    wiring, tiny = profile.wiring, set(geos)
    joined = {
        wiring.joints.find(end): node for node, ends in wiring.ends_at.items() for end in ends
    }

    def ends_beside(geo: int) -> list[Ref]:
        # A collapsed edge has no nodes, and matters only to the ends that constraints join to it.
        nodes = wiring.nodes_of.get(geo) or [joined.get(wiring.joints.find(Ref(geo, START)))]
        return [end for node in nodes if node for end in wiring.ends_at[node]]

    runs = Classes[int]()
    for geo in geos:
        runs.merge([geo, *(end.geo for end in ends_beside(geo) if end.geo in tiny)])
    for run in runs.groups(geos):
        ends = dict.fromkeys(end for geo in run for end in ends_beside(geo))
        yield run, [end for end in ends if end.geo not in tiny]


def uncrossings(profile: Profile, defect: Defect) -> Iterator[Candidate]:
    """The candidate in which two crossing lines of one loop exchange an end, if they are such.

    That turns a bow tie into a ring.
    """
    wiring, words = profile.wiring, profile.words
    first, second = defect.edges[0], defect.edges[-1]
    are_lines = all(isinstance(wiring.curves[geo], StraightCurve) for geo in defect.edges)
    if defect.ends or not are_lines or first < 0 or second < 0:
        return
    wire = wiring.wires.find(first)
    if wire not in wiring.loops or wiring.wires.find(second) != wire:
        return
    a = Ref(first, END)
    reached = next(end for end in wiring.walk(first) if end.geo == second)
    text = words.say(
        "Uncross {a} and {b} by exchanging their ends",
        a=words.element(Ref(first)),
        b=words.element(Ref(second)),
    )
    candidate = Candidate(profile, text)
    candidate.move(a, wiring.place(reached))
    candidate.move(reached, wiring.place(a))
    new_refs = {a: reached, reached: a, Ref(first): None, Ref(second): None}
    numbers = [*profile.numbers_on.get(first, ()), *profile.numbers_on.get(second, ())]
    candidate.reattach(numbers, lambda ref: new_refs.get(ref, ref))
    yield candidate
