"""What is wrong, why, and how is it mended?

>>> from freecad_rigidity import diagnose
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> lines = Line((0, 0), (5, 0)), Line((0, 3), (5, 3))
>>> level = [Constraint(Kind.Horizontal, Ref(geo)) for geo in (0, 1)]
>>> parallel = Constraint(Kind.Parallel, Ref(0), Ref(1))
>>> (fault,) = diagnose(Sketch("Sketch", "Sketch", lines, (*level, parallel))).dependencies
>>> print(fault.explanation.replace(", because", ",\\nbecause"))
Parallel (3) adds nothing: Edge1 is parallel to Edge2 already,
because Edge1 and Edge2 are horizontal (1, 2).

``diagnose`` calls ``find_faults``. For each dependent set, ``argument`` picks a constraint to
blame. ``derivation`` derives it from the others: it applies ``rules`` to a ``deduction`` about
``quantities``, and ``proof`` cuts the result into steps. ``conclusions``, ``headline`` and
``steps`` put that in words.
"""

from .faults import Faults, find_faults, without_culprits

__all__ = ["Faults", "find_faults", "without_culprits"]
