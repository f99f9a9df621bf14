"""Elements as Sketcher's own list calls them, such as 5-Line for Edge5."""

from ...core.diagnosis import CENTRE, EDGE, FIRST_EXTERNAL, START, Point, Ref, Sketch
from ...pictures.targets import refs_mentioned
from ..language import say
from ..qt import QtCore

#: More would make the line longer than its card.
_MOST_NAMED = 8
#: Sketcher's words for a whole curve and for an arc of it.
_KINDS = {
    "Point": ("Point", "Point"),
    "Line": ("Line", "Line"),
    "Circle": ("Circle", "Arc"),
    "Ellipse": ("Ellipse", "Elliptical Arc"),
    "Hyperbola": ("Hyperbolic Arc", "Hyperbolic Arc"),
    "Parabola": ("Parabolic Arc", "Parabolic Arc"),
    "BSpline": ("B-spline", "B-spline"),
}


def list_key(sketch: Sketch, text: str) -> str:
    """A sentence that says where Sketcher's list has each element that a text names."""
    refs = [ref for ref in refs_mentioned(sketch, text) if not FIRST_EXTERNAL < ref.geo < 0]
    pairs = [_pair(sketch, ref) for ref in refs[:_MOST_NAMED]]
    return say("In Sketcher’s list: {pairs}.", pairs=", ".join(pairs)) if pairs else ""


def _pair(sketch: Sketch, ref: Ref) -> str:
    """Such as "Vertex3 starts 2-Line"."""
    names = {"name": sketch.name_of(ref), "row": _row(sketch, ref.geo)}
    if ref.pos == EDGE or isinstance(sketch.element(ref.geo), Point):
        return say("{name} is {row}", **names)
    if ref.pos == CENTRE:
        return say("{name} is the centre of {row}", **names)
    if ref.pos == START:
        return say("{name} starts {row}", **names)
    return say("{name} ends {row}", **names)


def _row(sketch: Sketch, geo: int) -> str:
    """An element's row in Sketcher's list, such as "2-Line"."""
    element = sketch.element(geo)
    whole, arc = _KINDS.get(type(element).__name__, ("Other", "Other"))
    kind = arc if getattr(element, "span", None) else whole
    # External elements follow the sketch's own.
    number = geo + 1 if geo >= 0 else len(sketch.geometry) + FIRST_EXTERNAL - geo + 1
    translated = QtCore.QCoreApplication.translate("SketcherGui::TaskSketcherElements", kind)
    return f"{number}-{translated}"
