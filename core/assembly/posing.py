"""Where the parts would be: once solved, or along a motion."""

import math
from collections.abc import Iterator

import numpy as np

from ..numerics.arrays import Array
from ..numerics.continuation import secant_path
from ..numerics.least_squares import solve
from ..numerics.tolerances import TINY
from .analysis import AssemblyAnalysis
from .equations import crossed
from .examination import AssemblyDiagnosis
from .joint_system import JointSystem
from .linkage import Displacements
from .mates import JOINT_TOLERANCE, beyond_limits
from .model import Assembly, Transform
from .motions import DrivenMotion
from .space import minus, norm, plus, rotation_about, unit

_STEPS_EACH_WAY = 8
#: The fastest body turns by this many radians, or else travels this share of the assembly's extent.
_SWING, _TRAVEL = 0.8, 0.2
#: Where the motion ends, or meets a limit, the step is halved this often.
_MOST_HALVINGS = 5
#: The frames in the loop of parts that nothing holds.
_FREE_FRAMES = 24
#: The corrector aims well inside the joints' tolerance. From a near guess few iterations do that.
_GOAL, _MOST_CORRECTIONS = JOINT_TOLERANCE * 1e-4, 20


def solved_poses(assembly: Assembly) -> dict[str, Transform]:
    """The placements of the parts that solving would move. In a conflict one joint stays open."""
    analysis = AssemblyAnalysis(assembly)
    with np.errstate(all="ignore"):
        within = {
            each.block: each.moved
            for each in analysis.mobilities
            if each.block.misses and each.block.root not in analysis.ungrounded
        }
    least = JOINT_TOLERANCE * analysis.extent
    moved = analysis.linkage.composed(within).items()
    return analysis.placed(
        {b: m for b, m in moved if norm(m.position) > least or m.angle > JOINT_TOLERANCE}
    )


def motion_poses(diagnosis: AssemblyDiagnosis, index: int) -> list[dict[str, Transform]]:
    """A loop of frames for the report's motion ``index``: from rest, to one side and the other.

    Each has the placements of the same parts. Every joint that can hold does so in every frame,
    and stays within its limits.
    """
    if not 0 <= index < len(diagnosis.motions):
        raise IndexError(f"there is no motion {index}: the assembly has {len(diagnosis.motions)}")
    analysis, motion = diagnosis.analysis, diagnosis.motions[index]
    if not isinstance(motion, DrivenMotion):
        return list(_floating(analysis, motion))
    with np.errstate(all="ignore"):
        rest, paths = _paths(motion, analysis.extent)
    frames = [each for path in paths if path for each in (rest, *path, *path[-2::-1])] or [rest]
    solved = {each.block: each.moved for each in analysis.mobilities if each.block.misses}
    block = motion.mobility.block
    return [analysis.placed(analysis.linkage.composed({**solved, block: each})) for each in frames]


def _floating(analysis: AssemblyAnalysis, island: list[str]) -> Iterator[dict[str, Transform]]:
    """A loop of frames in which parts that nothing holds drift and tumble a little."""
    centre, reach = analysis.place_of(island), _TRAVEL * analysis.extent / 4
    for frame in range(_FREE_FRAMES):
        phase = math.tau * frame / _FREE_FRAMES
        turn = rotation_about(unit((1.0, 1.0, 1.0)), _SWING / 4 * math.sin(phase))
        drift = reach * math.sin(phase), reach * (1 - math.cos(phase)), reach * math.sin(2 * phase)
        shift = Transform(plus(minus(centre, turn.moved(centre)), drift), turn.rotation)
        yield analysis.placed(dict.fromkeys(island, shift))


def _paths(motion: DrivenMotion, extent: float) -> tuple[Displacements, list[list[Displacements]]]:
    """The solved pose of a motion's block, and the poses along the motion to either side."""
    mobility = motion.mobility
    block = mobility.block
    system = JointSystem({block: mobility.moved}, _TRAVEL * extent)
    size = system.charts[block].size
    # The system starts at the solved pose, where a turn's rate is the angular velocity.
    spins = motion.twists.T[:3]
    centres = system.bodies_in(system.drawn)[0] * size / mobility.chart.size
    drifts = (motion.twists.T[3:] + crossed(spins, centres)) * mobility.chart.size / size
    fastest_turn = np.linalg.norm(spins, axis=0).max() / _SWING
    fastest_drift = np.linalg.norm(drifts, axis=0).max() * size / (_TRAVEL * extent)
    step = np.zeros(len(system.drawn))
    step[: spins.size * 2] = np.concatenate([drifts, spins]).T.ravel()
    step /= _STEPS_EACH_WAY * max(fastest_turn, fastest_drift, TINY)

    # A joint that a conflict keeps open stays as open, and one past its limit gets no further.
    values = system.evaluator.values + system.evaluator.residuals(system.drawn)
    allowed = [beyond_limits(mate, block.frames(mate, mobility.moved)) for mate in block.mates]
    most_excess = np.array(allowed) + np.array([block.tolerance, JOINT_TOLERANCE])

    def corrected(guess: Array) -> Array | None:
        """The pose next to a guess, if all joints hold in it and stay within their limits."""
        found = solve(system.evaluator, guess, _GOAL, values=values, iterations=_MOST_CORRECTIONS)
        moved = system.displacements(block, found.position)
        excess = [beyond_limits(mate, block.frames(mate, moved)) for mate in block.mates]
        is_valid = found.error * size <= block.tolerance / 10 and (excess <= most_excess).all()
        return found.position if is_valid else None

    paths = []
    for way in (step, -step):
        steps = secant_path(corrected, system.drawn, way, _STEPS_EACH_WAY, _MOST_HALVINGS)
        paths.append([system.displacements(block, position) for position in steps])
    return system.displacements(block, system.drawn.copy()), paths
