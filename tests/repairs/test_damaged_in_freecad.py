"""Sound real sketches get seeded faults in FreeCAD, and the whole repair brings each one back.

RIGIDITY_DAMAGED_FILES sets how many files of the corpus are used, and -s shows the figures.
"""

import os
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

SCRIPT = Path(__file__).with_name("damaging_script.py")
FILES = int(os.environ.get("RIGIDITY_DAMAGED_FILES", "12"))
SEED = 0
#: Opening larger files takes longer than all the rest.
MOST_BYTES = 500_000
MOST_SKETCHES_PER_FILE = 4


def sample(corpus):
    sound = defaultdict(list)
    for row, sketch in corpus:
        path = corpus.folder / row["file"]
        is_sound = row["group"] == "plain" and not row.get("redundant")
        if is_sound and 5 <= len(sketch.constraints) <= 150 and path.stat().st_size < MOST_BYTES:
            sound[str(path)].append(row["sketch"])
    rng = Random(SEED)
    paths = rng.sample(sorted(sound), min(FILES, len(sound)))
    return {
        path: rng.sample(sound[path], len(sound[path]))[:MOST_SKETCHES_PER_FILE] for path in paths
    }


def is_mended(result):
    if not result["repair"]:
        return False
    return result["is_clean"] and result["moves"] == 0 and result["drift"] < 1e-4


def test_the_whole_repair_brings_damaged_sketches_back_clean_and_unmoved(freecad, corpus):
    results = freecad.run(SCRIPT, files=sample(corpus), seed=SEED, timeout=180 + 10 * FILES)
    faulty = [each for each in results if each["is_fault"]]
    counts = Counter(each["damage"] for each in faulty)
    mended = Counter(each["damage"] for each in faulty if is_mended(each))
    back = Counter(each["damage"] for each in faulty if each.get("is_back"))
    for damage, count in counts.items():
        print(f"{freecad.version} {damage}: {count}, {mended[damage]} mended, {back[damage]} same")
    # A relation may be satisfiable although FreeCAD's solver does not find the way there.
    unsolved = [each for each in results if each.get("is_unsolved")]
    print(f"{freecad.version} satisfiable but unsolved: {len(unsolved)}")
    assert len(unsolved) <= 1, unsolved
    assert len(counts) == 4 and min(counts.values()) >= FILES / 2, counts
    assert [each for each in faulty if not is_mended(each)] == []
    assert back == counts
