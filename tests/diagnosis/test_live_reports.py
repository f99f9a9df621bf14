"""A sketch that is open in FreeCAD gets the same report as its file."""

from dataclasses import replace
from itertools import islice, zip_longest

import pytest

from freecad_rigidity import diagnose
from freecad_rigidity.core.sketch.versions import parse_version


def _reports_of_live_sketches(folder, files):
    import FreeCAD

    from freecad_rigidity import diagnose, read

    reports = {}
    for file in files:
        document = FreeCAD.openDocument(f"{folder}/{file}")
        # Each is read alone, as in the panel, and so gets formulas only where it needs them.
        alone = (read(document.getObject(each.name))[0] for each in read(document))
        reports[file] = {sketch.name: diagnose(sketch).as_dict() for sketch in alone}
        FreeCAD.closeDocument(document.Name)
    return reports


def _leaves(value):
    if isinstance(value, dict):
        value = list(value.values())
    return (
        [leaf for item in value for leaf in _leaves(item)] if isinstance(value, list) else [value]
    )


def test_on_the_corpus(modern_freecad, corpus):
    files = sorted({file for file, _ in corpus.sketches})
    # Opening documents is slow, so each version takes another quarter of them.
    files = files[2 * (modern_freecad.version == "1.0") :: 4]
    arguments = {"folder": corpus.folder, "files": files}
    live = modern_freecad.run(_reports_of_live_sketches, timeout=900, **arguments)
    different = []
    for (file, name), sketch in corpus.sketches.items():
        if file not in files:
            continue
        # A live sketch follows the running FreeCAD, and a file the one that saved it.
        sketch = replace(sketch, version=parse_version(f"{modern_freecad.version}R"))
        # Every word is the same. FreeCAD changes the last digits of what it loads.
        stored = [
            pytest.approx(leaf, rel=1e-4, abs=1e-4) if isinstance(leaf, float) else leaf
            for leaf in _leaves(diagnose(sketch).as_dict())
        ]
        pairs = zip_longest(_leaves(live[file][name]), stored)
        different += islice(((file, name, a, b) for a, b in pairs if a != b), 1)
    assert not different, "\n".join(map(str, different))
