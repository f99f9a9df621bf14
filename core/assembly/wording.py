"""Names of the parts and joints of one assembly, in the user's own labels."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..diagnosis.words.wording import Phrasing, Style
from ..numerics.tolerances import STILL
from ..sketch.sentences import naming
from .mates import Mate, Miss, names_of
from .model import Assembly, Triple


@dataclass(frozen=True)
class Wording(Phrasing):
    """Writes the labels of parts and joints, and amounts, into sentences."""

    assembly: Assembly
    style: Style

    def part(self, name: str) -> str:
        """The label of the part with this internal name, marked so that it can be selected."""
        return naming(self.assembly.part_named[name].label, elements=[name])

    def parts(self, names: Iterable[str]) -> str:
        """The labels of some parts, each once, as a list in words."""
        return self.join([self.part(name) for name in dict.fromkeys(names)])

    def joint(self, name: str) -> str:
        """The label of the joint with this internal name, marked so that it can be selected."""
        return naming(self.assembly.joint_named[name].label, elements=[name])

    def mates(self, mates: Iterable[Mate]) -> str:
        """The labels of some mates' joints, as a list in words."""
        return self.join([self.joint(name) for name in names_of(mates)])

    def amount(self, miss: Miss) -> str:
        """The size of a miss, such as "2 mm" or "2 mm and 5°"."""
        length = [self.length(miss.distance)] if miss.distance else []
        return self.join(length + ([self.angle(miss.angle)] if miss.angle else []))

    def direction(self, axis: Triple) -> str:
        """One of the assembly's axes by its letter, and any other direction by its numbers."""
        for letter, share in zip("XYZ", axis, strict=True):
            if abs(share) > 1 - STILL:
                return letter
        return "({}, {}, {})".format(*(f"{round(share, 2) + 0.0:g}" for share in axis))
