"""A report with every field filled, each text unique, for the renderers."""

from freecad_rigidity.core.diagnosis import report as r
from tests.builder import Builder


def rectangle():
    builder = Builder()
    builder.rectangle(0, 0, 40, 20)
    return builder.sketch()


def position(text, degrees):
    guides = r.Guides((((-500, 10), (500, 10)),), ((20, 10),), f"{degrees}°", (30, 10))
    margin = r.Margin(degrees, "deg")
    return r.SpecialPosition(
        "parallel", (5, 6), ("Edge1",), False, margin, text, guides, degrees < 10
    )


def full_report(text=""):
    """Every text ends in ``text``. Those that start with "minor" are left out by default."""
    repairs = tuple(r.Repair(f"{name}{text}") for name in ("best", "second", "minor-third"))
    arrows = (r.Arrow((40, 20), (0, 1)),)
    motions = [r.Motion("slide", ("Edge3",), f"minor-slides{n}{text}", arrows) for n in range(7)]
    pieces = [f"{'minor-' * (n > 3)}piece{n}{text}" for n in range(7)]
    freedoms = [r.PieceFreedom(p, ("Edge3",), (n,), False, arrows) for n, p in enumerate(pieces)]
    return r.Report(
        f"Name{text}",
        f"Label{text}",
        "redundant",
        7,
        7,
        dependencies=(
            r.Dependency(
                "redundant",
                (1, 2, 3, 5),
                (8,),
                "count",
                f"why Edge1{text}",
                ("Edge1",),
                (),
                repairs,
                steps=(
                    r.Inference(f"minor-first Edge2{text}", (2,), ("Edge2",), ()),
                    r.Inference(f"minor-last Edge3{text}", (3, 5), ("Edge3",), (0,)),
                ),
            ),
            r.Dependency("singular", (6, 7), (), "position", f"how{text}", ("Edge1", "Vertex3")),
        ),
        repair=r.Repair(f"whole{text}"),
        special_positions=(position(f"close{text}", 2), position(f"minor-far{text}", 60)),
        flips=(r.Flip(5, 3.0, (5,), ("Edge2",), f"flips{text}"),),
        ranges=(r.Range(5, 1.0, None, text=f"range{text}"),),
        motions=tuple(motions),
        freedoms=tuple(freedoms),
        clusters=(
            r.Cluster(("Edge1",), fixed=True, text=f"minor-fixed{text}"),
            r.Cluster(("Edge4",), pins=(("Vertical", 3),), text=f"pins{text}"),
        ),
        construction=(r.Step(("Edge1",), (5,), (), 0, f"step{text}"),),
        notes=(f"note{text}",),
    )


def texts(value):
    """All the sentences in a report's dictionary."""
    if isinstance(value, dict):
        own = [value[key] for key in ("text", "explanation") if key in value]
        return own + value.get("notes", []) + texts([*value.values()])
    return [text for item in value for text in texts(item)] if isinstance(value, list) else []
