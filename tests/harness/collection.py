"""The sketches of a folder in ../shared, beside what is expected of them."""

import fcntl
import hashlib
import json
import os
import pickle
from dataclasses import dataclass
from pathlib import Path

from freecad_rigidity.reading import read
from tests.harness.freecad import PROJECT


@dataclass(frozen=True)
class Collection:
    """Iterating gives (row of expected.json, Sketch). Both maps have (file, sketch name) keys."""

    folder: Path
    expected: dict
    sketches: dict

    def __iter__(self):
        return ((row, self.sketches[key]) for key, row in self.expected.items())


def load(folder, cache):
    """Read a folder, or take it from the cache if neither it nor the reader has changed."""
    rows = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    files = sorted({row["file"] for row in rows})
    key = _fingerprint([folder / file for file in files])
    # Under the lock, one pytest-xdist worker reads and the others wait for its result.
    with open(os.open(cache / folder.name, os.O_RDWR | os.O_CREAT), "r+b") as store:
        fcntl.flock(store, fcntl.LOCK_EX)
        if store.read(len(key)) == key:
            sketches = pickle.load(store)
        else:
            sketches = {(file, s.name): s for file in files for s in read(folder / file)}
            store.seek(0)
            store.truncate()
            store.write(key + pickle.dumps(sketches))
    return Collection(folder, {(row["file"], row["sketch"]): row for row in rows}, sketches)


def _fingerprint(files):
    sources = sorted((PROJECT / "freecad_rigidity/reading").glob("*.py"))
    sources += [PROJECT / f"core/sketch/{name}.py" for name in ("model", "geometry", "versions")]
    digest = hashlib.sha256()
    for path in sources + files:
        digest.update(path.read_bytes())
    return digest.digest()
