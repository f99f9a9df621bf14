"""Padded real sketches get seeded faults in FreeCAD. Each is found, and its first repair pads.

benchmarks/damaged_profiles.py does the same on a larger sample.
"""

from collections import Counter
from typing import get_args

from benchmarks.damaged_profiles import run_trials, sample
from freecad_rigidity.core.diagnosis import ProfileKind

FILES, SEED = 8, 0


def test_damage_is_found_with_its_kind_and_the_first_repair_pads_again(modern_freecad, corpus):
    sketches = ((corpus.folder / file, sketch) for (file, _), sketch in corpus.sketches.items())
    trials = run_trials(modern_freecad, sample(sketches, FILES, SEED), SEED)
    counts = Counter(each["kind"] for each in trials)
    assert min(counts[kind] for kind in get_args(ProfileKind)) >= FILES / 2, counts
    for success in ("found", "pads"):
        misses = [each | {"sketch": ""} for each in trials if not each[success]]
        assert misses == [], success
