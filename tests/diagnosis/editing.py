"""Random edits of a sketch, as a designer makes them and as FreeCAD then solves them."""

from dataclasses import replace

from freecad_rigidity.core.dependence.placement import place
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.geometry import Circle, Line
from freecad_rigidity.core.sketch.kinds import record
from freecad_rigidity.core.sketch.system import System, broken_constraints
from tests.builder import DIMENSIONS
from tests.diagnosis.test_random_sketches import candidate


def solved(sketch):
    system = System(sketch)
    return sketch if system.malformed else system.variables.sketch_at(place(system).position)


def _spliced(sketch, index, count, *new):
    constraints = sketch.constraints
    return replace(sketch, constraints=(*constraints[:index], *new, *constraints[index + count :]))


def _pick(sketch, rng, kinds=None):
    indices = [i for i, each in enumerate(sketch.constraints) if not kinds or each.kind in kinds]
    index = rng.choice(indices or range(len(sketch.constraints)))
    return index, sketch.constraints[index]


def set_a_value(sketch, rng, factors=(-1, 0, 0.5, 0.9, 1.01, 1.1, 1.1, 2)):
    index, old = _pick(sketch, rng, DIMENSIONS)
    return _spliced(sketch, index, 1, replace(old, value=old.value * rng.choice(factors)))


def change_a_dimension(sketch, rng):
    return solved(set_a_value(sketch, rng))


def delete(sketch, rng):
    return _spliced(sketch, _pick(sketch, rng)[0], int(len(sketch.constraints) > 1))


def toggle(sketch, rng):
    index, old = _pick(sketch, rng)
    field = "driving" if record(old).is_dimension else "active"
    return _spliced(sketch, index, 1, replace(old, **{field: not getattr(old, field)}))


def rename(sketch, rng):
    index, old = _pick(sketch, rng)
    return _spliced(sketch, index, 1, replace(old, name=f"name{index}"))


def repeat(sketch, rng):
    return _spliced(sketch, rng.randrange(len(sketch.constraints) + 1), 0, _pick(sketch, rng)[1])


def add(sketch, rng):
    """If possible a constraint that holds already, else one that FreeCAD has to solve."""
    last = sketch
    for _ in range(rng.choice([1, 30]) if len(sketch.geometry) > 2 else 0):
        new = from_arguments(candidate(rng, sketch))
        if not System(alone := replace(sketch, constraints=(new,))).malformed:
            last = _spliced(sketch, len(sketch.constraints), 0, new)
            if not broken_constraints(alone):
                return last
    return solved(last)


def block(sketch, rng):
    new = from_arguments(("Block", rng.randrange(len(sketch.geometry))))
    return _spliced(sketch, len(sketch.constraints), 0, new)


def draw(sketch, rng):
    new = rng.choice([Line((1.0, 2.0), (5.0, 7.0)), Circle((3.0, 1.0), 2.0, (0.5, 2.0))])
    return replace(sketch, geometry=(*sketch.geometry, new))


def drag(sketch, rng):
    system = System(sketch)
    pulls = [rng.gauss(0, 0.01 * system.size) * is_free for is_free in system.free]
    return solved(system.variables.sketch_at(system.drawn + pulls))


EDITS = (
    *[change_a_dimension] * 4,
    *(set_a_value, delete, toggle, rename, repeat, add, add, block, draw, drag),
)


def history(sketch, rng, length):
    """The sketches that one passes through, with an Undo now and then."""
    states = [sketch]
    for _ in range(length):
        is_undo = len(states) > 1 and rng.random() < 0.3
        states.append(states[-2] if is_undo else rng.choice(EDITS)(states[-1], rng))
    return states
