"""Small sketches with freedom, and shorthands for asking about them."""

import math
import random
from dataclasses import replace

from freecad_rigidity.core.dependence.analysis import analyse
from freecad_rigidity.core.diagnosis.words.wording import Wording
from freecad_rigidity.core.sketch.arguments import from_arguments
from freecad_rigidity.core.sketch.geometry import BSpline
from freecad_rigidity.core.sketch.system import System
from tests.builder import Builder
from tests.graphs.random_sketches import random_sketch


def analysed(sketch):
    sketch = sketch.sketch() if isinstance(sketch, Builder) else sketch
    return Wording(sketch), analyse(System(sketch))


def with_added(sketch, arguments):
    return replace(sketch, constraints=(*sketch.constraints, *map(from_arguments, arguments)))


def bars(*corners, closed=False):
    """Lines of fixed length, end to end."""
    b = Builder()
    for line in b.path(*corners, closed=closed):
        b.add("Distance", line, math.dist(b.geometry[line].start, b.geometry[line].end))
    return b


def four_bar(*corners):
    corners = corners or ((0, 0), (3, 10), (22, 14), (25, 0))
    b = bars(*corners)
    b.pin(0, 1, corners[0])
    b.pin(2, 2, corners[3])
    return b


def spline(count, exposed):
    b = Builder()
    poles = tuple((10.0 * index + 1, 3.0 + (index * 7) % 5) for index in range(count))
    knots = tuple(map(float, range(count - 2)))
    b.element(BSpline(poles, (1.0,) * count, knots, (4, *[1] * (count - 4), 4), 3))
    for index, pole in enumerate(poles if exposed else ()):
        b.add("InternalAlignment:BSplineControlPoint", b.circle(pole, 1.0), 3, 0, index)
    return b


def framework(seed):
    """Points and holes with distances between them."""
    rng, b = random.Random(seed), Builder()
    spots = [(rng.uniform(0, 50), rng.uniform(0, 50)) for _ in range(rng.randint(4, 8))]
    refs = [(b.point(at), 1) if rng.random() < 0.6 else (b.circle(at, 2.0), 3) for at in spots]
    for geo, pos in refs:
        if pos == 3 and rng.random() < 0.8:
            b.add("Radius", geo, 2.0)
    for _ in range(rng.randint(len(spots), 2 * len(spots))):
        i, j = rng.sample(range(len(spots)), 2)
        b.add("Distance", *refs[i], *refs[j], math.dist(spots[i], spots[j]))
    if rng.random() < 0.5:
        b.pin(*refs[0], spots[0])
    return b.sketch()


def regular_sketches(count):
    """Random sketches, analysed, that can move and have no singular or conflicting set."""
    for seed in range(count):
        words, analysis = analysed(framework(seed) if seed % 4 == 0 else random_sketch(seed, 60))
        if analysis.dof and all(stress.kind == "redundant" for stress in analysis.stresses):
            yield seed, words, analysis


def traced(count, is_joined):
    """An irregular outline of so many lines, with no constraints but perhaps its joints."""
    rng, b = random.Random(count), Builder()
    rays = [(rng.uniform(20, 30), math.tau * (n + 0.3) / count) for n in range(count)]
    corners = [(40 + r * math.cos(angle), 40 + r * math.sin(angle)) for r, angle in rays]
    if is_joined:
        b.path(*corners, closed=True)
    else:
        for index, corner in enumerate(corners):
            b.line(corners[index - 1], corner)
    return b
