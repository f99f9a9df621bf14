"""Colours. They follow Okabe and Ito's palette, which colour-blind readers can tell apart."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    paper: str
    ink: str
    muted: str
    faint: str
    guide: str
    motion: str
    #: The red edges of a graph, and the faults of a profile.
    angular: str
    #: One for each dependent set, in turn.
    sets: tuple[str, ...]


LIGHT = Theme(
    paper="#ffffff",
    ink="#22272e",
    muted="#667080",
    faint="#d9dde3",
    guide="#6b46c1",
    motion="#00805d",
    angular="#cf2a27",
    sets=("#c44f00", "#0072b2", "#ad4a85", "#8f6b00", "#147d94"),
)
DARK = Theme(
    paper="#1d2126",
    ink="#e3e6ea",
    muted="#98a2b0",
    faint="#39404a",
    guide="#b9a0f7",
    motion="#3fcf9f",
    angular="#ff7b72",
    sets=("#ff8c47", "#56b4e9", "#e695c2", "#f0e442", "#9fe0e6"),
)
