"""Configurations and drawings of them. A line is named by its points, in lower case."""

from freecad_rigidity.core.catalogue import CONFIGURATIONS
from freecad_rigidity.core.incidence import Configuration, Drawing
from freecad_rigidity.core.incidence.homogeneous import dot


def of_lines(text):
    return Configuration((point, line.lower()) for line in text.split() for point in line)


def cyclic(n):
    """The n_3 configuration with the lines {i, i + 1, i + 3}."""
    return Configuration(((i + d) % n, f"l{i}") for i in range(n) for d in (0, 1, 3))


HARMONIC = CONFIGURATIONS["harmonic"]
PERSPECTIVE = CONFIGURATIONS["perspective-triangles"]
DESARGUES = CONFIGURATIONS["desargues"]
PAPPUS = CONFIGURATIONS["pappus"]
NON_PAPPUS = cyclic(9), CONFIGURATIONS["non-pappus"]
FANO = CONFIGURATIONS["fano"]
MOEBIUS_KANTOR = CONFIGURATIONS["moebius-kantor"]


def worst_incidence(drawing):
    at = drawing.positions
    return max(abs(dot(at[p], at[l])) for p, l in drawing.configuration.incidences)


def construct(configuration, **points):
    """Draw from some points by joining and meeting. A point on one known line is put onto it."""
    drawing = Drawing()
    for name, at in points.items():
        on = [line for line in configuration.neighbours[name] if line in drawing.positions]
        drawing = drawing.place_point(name, at, *on)
        while ready := [
            (item, known[:2])
            for item, others in configuration.neighbours.items()
            if item not in drawing.positions
            and len(known := [other for other in others if other in drawing.positions]) > 1
        ]:
            item, known = ready[0]
            drawing = (drawing.meet if configuration.is_point(item) else drawing.join)(item, *known)
    return Drawing(configuration, drawing.positions)


def harmonic():
    return construct(HARMONIC, A=(-1, 0), B=(0.4, 0), P=(0.1, 1), S=(0.05, 0.3))


def pappus():
    lower = {"A": (-0.5, -0.3), "B": (-0.1, -0.3), "C": (0.5, -0.3)}
    return construct(PAPPUS, **lower, D=(-0.4, 0.2), E=(0.05, 0.3), F=(0.45, 0.4))


def desargues():
    first = {"A": (-0.2, 0.3), "B": (0.02, 0.1), "C": (0.25, 0.35)}
    return construct(DESARGUES, P=(0, 0.7), **first, D=(-0.5, -0.3), E=(0, -0.1), F=(0.4, 0.2))
