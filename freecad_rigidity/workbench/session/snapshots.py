"""Copies of a sketch or an assembly, which are diagnosed away from the GUI thread."""

from typing import NamedTuple

from ...core.assembly import AssemblyDiagnosis, examine_assembly
from ...core.assembly.model import Assembly
from ...core.diagnosis import Diagnosis, Options, Sketch, Style, examine, examine_faults
from ...reading import read_assemblies
from ...reading.live import read_live
from .. import language
from ..documents import Address
from .worker import Progress

#: The user's language and units.
STYLE = Style(language.translate, language.length, language.angle)


class Snapshot(NamedTuple):
    """All that a sketch's diagnosis depends on. Equal snapshots give equal reports."""

    sketch: Sketch
    #: A sample of the user's units.
    units: str

    @classmethod
    def of(cls, address: Address) -> "Snapshot":
        return cls(read_live(address.live)[0], _units_sample())

    def diagnose(self, progress: Progress) -> Diagnosis:
        """Diagnose the faults first. The diagnosis may be brief, with the rest left out."""
        return examine_faults(self.sketch, Options(style=STYLE, progress=progress))

    def diagnose_whole(self, progress: Progress) -> Diagnosis:
        return examine(self.sketch, Options(style=STYLE, progress=progress))


class AssemblySnapshot(NamedTuple):
    """All that an assembly's diagnosis depends on."""

    assembly: Assembly
    units: str

    def diagnose(self, progress: Progress) -> AssemblyDiagnosis:
        return examine_assembly(self.assembly, Options(style=STYLE, progress=progress))


def snapshot_of(address: Address) -> Snapshot | AssemblySnapshot:
    """Read the live sketch or assembly at an address."""
    if address.is_assembly:
        return AssemblySnapshot(read_assemblies(address.live)[0], _units_sample())
    return Snapshot.of(address)


def _units_sample() -> str:
    """A length as text, which changes with the user's units and decimals."""
    return language.length(1234.56789)
