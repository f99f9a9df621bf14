"""The slow twin: one dense Jacobian of the whole assembly, by differences, from the definitions."""

import numpy as np
from scipy.spatial.transform import Rotation

#: Radii count, and axes or points are a distance apart, only for these pairs.
BETWEEN_AXES = {
    ("line", "line"), ("line", "circle"), ("circle", "circle"),
    ("cylinder", "cylinder"), ("cylinder", "torus"),
}  # fmt: skip
TO_AXIS = {("line", "point"), ("cylinder", "point"), ("cylinder", "sphere"), ("torus", "sphere")}
TO_POINT = {("point", "point"), ("sphere", "point"), ("sphere", "sphere")}
TO_PLANE = {("plane", "point"), ("plane", "sphere"), ("curve", "point")}
ALONG_PLANE = {("plane", "line"), ("plane", "cylinder")}


def _matrix(transform):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_quat(transform.rotation).as_matrix()
    matrix[:3, 3] = transform.position
    return matrix


def residuals(joint, relative):
    """Of the second frame as the first sees it. The ends are in the solver's order."""
    x, y, z = relative[:3, 3]
    parallel, cosine = list(relative[2, :2]), relative[2, 2]
    if joint.type.name != "Distance":
        return {
            "Fixed": [*parallel, relative[1, 0], x, y, z],
            "Revolute": [*parallel, x, y, z],
            "Slider": [*parallel, relative[1, 0], x, y],
            "Cylindrical": [*parallel, x, y],
            "Ball": [x, y, z],
            "Parallel": parallel,
            "Perpendicular": [cosine],
            "Angle": [cosine - np.cos(np.radians(joint.angle))],
        }[joint.type.name]
    kinds = joint.first.kind, joint.second.kind
    apart = joint.distance + joint.first.radius + joint.second.radius
    if kinds in BETWEEN_AXES | TO_AXIS:
        return parallel * (kinds in BETWEEN_AXES) + ([np.hypot(x, y) - apart] if apart else [x, y])
    if kinds in TO_POINT:
        return [np.linalg.norm([x, y, z]) - apart] if apart else [x, y, z]
    if kinds in TO_PLANE | ALONG_PLANE:
        return [cosine] * (kinds in ALONG_PLANE) + [z - apart]
    return [*parallel, z - joint.distance]


class Twin:
    def __init__(self, assembly):
        self.joints = [joint for joint in assembly.joints if not joint.suppressed]
        self.moving = [part.name for part in assembly.parts if not part.grounded]
        self._poses = {part.name: _matrix(part.placement) for part in assembly.parts}

    def errors(self, joint, nudged=None, nudge=None):
        first, second = (
            (nudge if end.part == nudged else np.eye(4))
            @ self._poses[end.part]
            @ _matrix(end.frame)
            for end in joint.ends
        )
        return np.array(residuals(joint, np.linalg.inv(first) @ second))

    def unmet(self):
        return {joint.name for joint in self.joints if np.abs(self.errors(joint)).max() > 1e-4}

    def jacobian(self):
        """A part's columns are its twist. A turn of 1 moves a point 100 mm away by 1 mm."""
        blocks = [np.zeros((0, 6 * len(self.moving)))]
        for joint in self.joints:
            block = np.zeros((len(self.errors(joint)), 6 * len(self.moving)))
            for part in {end.part for end in joint.ends} & set(self.moving):
                for axis, nudge in enumerate(_NUDGES):
                    ahead, behind = (self.errors(joint, part, each) for each in nudge)
                    block[:, 6 * self.moving.index(part) + axis] = ahead - behind
            lengths = np.linalg.norm(block, axis=1, keepdims=True)
            blocks.append(block / np.where(lengths > 0, lengths, 1))
        return np.vstack(blocks)

    def counts(self):
        """The first-order freedom, the spare equations, and the sets of parts with equal twists."""
        jacobian = self.jacobian()
        _, strengths, rows = np.linalg.svd(jacobian)
        rank = int((strengths > 1e-7).sum())
        motions = rows[rank:].reshape(len(rows) - rank, len(self.moving), 6)
        twists = dict(zip(self.moving, motions.swapaxes(0, 1), strict=True))
        twists |= {name: np.zeros((len(motions), 6)) for name in self._poses if name not in twists}
        together = {
            frozenset(b for b in twists if np.allclose(twists[a], twists[b], atol=1e-6, rtol=0))
            for a in twists
        }
        return len(motions), len(jacobian) - rank, {each for each in together if len(each) > 1}


def _nudge(axis, step):
    matrix = np.eye(4)
    if axis < 3:
        matrix[:3, :3] = Rotation.from_rotvec(np.eye(3)[axis] * step / 100).as_matrix()
    else:
        matrix[axis - 3, 3] = step
    return matrix


_NUDGES = [(_nudge(axis, 1e-3), _nudge(axis, -1e-3)) for axis in range(6)]
