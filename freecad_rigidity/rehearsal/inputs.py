"""The numbers that a designer may type: parameters and dimensions, with their sketches' limits."""

from dataclasses import dataclass, field

from ..core.diagnosis import Parameter, Range, Sketch, dimension_key, record
from ..editing import SetValue


@dataclass(frozen=True)
class Input:
    """A cell, a property or a dimension. Two are equal if they are the same place."""

    object: str
    key: str
    #: As ``--vary`` takes it.
    name: str = field(compare=False)
    value: float = field(compare=False)
    unit: str = field(default="", compare=False)
    #: The values at which a sketch is expected to lock, collapse, cross itself or flip.
    limits: tuple[float, ...] = field(default=(), compare=False)
    is_whole: bool = field(default=False, compare=False)
    #: FreeCAD takes no negative value for it.
    is_size: bool = field(default=False, compare=False)

    @classmethod
    def of_parameter(cls, found: Parameter) -> "Input":
        source = found.variable
        assert source
        return cls(
            source.holder,
            source.key,
            found.name,
            found.value,
            found.unit,
            _limits(found),
            is_whole=source.domain == "whole",
            is_size=source.domain == "size",
        )

    @classmethod
    def of_dimension(cls, sketch: Sketch, found: Range) -> "Input":
        kind = record(sketch.constraints[found.constraint - 1])
        return cls(
            sketch.name,
            dimension_key(found.constraint),
            f"{sketch.name}:{found.constraint}",
            found.value,
            "deg" if kind.is_angle else "mm" if kind.is_length else "",
            _limits(found),
            is_size=not kind.is_signed,
        )

    def set_to(self, value: float) -> SetValue:
        return SetValue(self.object, self.key, value, self.unit)


def _limits(found: Parameter | Range) -> tuple[float, ...]:
    limits = found.low, found.high, found.flips_below, found.flips_above
    return tuple(each for each in limits if each is not None)
