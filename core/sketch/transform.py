"""Where a sketch or a part lies in space."""

import math
from typing import NamedTuple

Triple = tuple[float, float, float]


class Transform(NamedTuple):
    """A rotation and then a shift: FreeCAD's ``Placement``."""

    position: Triple = (0.0, 0.0, 0.0)
    #: A unit quaternion (x, y, z, w).
    rotation: tuple[float, float, float, float] = (0.0, 0.0, 0.0, 1.0)

    @property
    def angle(self) -> float:
        """How far it turns, in radians."""
        x, y, z, w = self.rotation
        return 2 * math.atan2(math.hypot(x, y, z), abs(w))

    def turned(self, vector: Triple) -> Triple:
        x, y, z, w = self.rotation
        u = 2 * (y * vector[2] - z * vector[1])
        v = 2 * (z * vector[0] - x * vector[2])
        t = 2 * (x * vector[1] - y * vector[0])
        return (
            vector[0] + w * u + y * t - z * v,
            vector[1] + w * v + z * u - x * t,
            vector[2] + w * t + x * v - y * u,
        )

    def moved(self, point: Triple) -> Triple:
        x, y, z = self.turned(point)
        return (x + self.position[0], y + self.position[1], z + self.position[2])

    def times(self, inner: "Transform") -> "Transform":
        """``inner`` and then this, as FreeCAD's ``self * inner``."""
        x, y, z, w = self.rotation
        a, b, c, d = inner.rotation
        rotation = (
            w * a + x * d + y * c - z * b,
            w * b + y * d + z * a - x * c,
            w * c + z * d + x * b - y * a,
            w * d - x * a - y * b - z * c,
        )
        return Transform(self.moved(inner.position), rotation)

    def inverse(self) -> "Transform":
        x, y, z, w = self.rotation
        back = Transform(rotation=(-x, -y, -z, w))
        u, v, t = back.turned(self.position)
        return Transform((-u, -v, -t), back.rotation)


IDENTITY = Transform()
