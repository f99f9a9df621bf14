"""Damage our own samples at random. FUZZ_ROUNDS=50000 makes a long pass of it."""

import copy
import os
import random
from xml.etree import ElementTree

import pytest

from freecad_rigidity import ReadError, read
from freecad_rigidity.core.sketch.geometry import Unknown
from freecad_rigidity.core.sketch.model import Kind
from tests.reading import samples as s

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "300"))
VALUES = ["", "0", "-1", "1", "3", "-3", "-2000", "15", "99", "1e308", "-1e308", "1e-320", "nan"]
VALUES += ["inf", "1,5", "9" * 5000, "²", "a\nb", "\x9b31m", "0 1 2 3", "Constraints[", "<<"]


def every_feature():
    arc = {"StartAngle": 0.5, "EndAngle": 2, "AngleXU": 1}
    radii = {"MajorRadius": 4, "MinorRadius": 2}
    curves = [
        s.line(),
        s.spline(),
        s.geometry("GeomPoint", X=1, Y=2),
        s.conic("Circle", Radius=2),
        s.conic("ArcOfCircle", Radius=2, **arc),
        s.conic("ArcOfEllipse", **radii, **arc),
        s.conic("ArcOfHyperbola", **radii, **arc),
        s.conic("ArcOfParabola", Focal=1, **arc),
    ]
    rows = [
        s.constraint(1, (0, 1), (-7, 1), ElementIds="0 -7", ElementPositions="1 1"),
        s.constraint(5, (4, 2), (-7, 2), Value=1.5),
        s.constraint(15, (3, 3), (1, 0), InternalAlignmentType=9, InternalAlignmentIndex=0),
        s.constraint(11, (3, 0), Name="r", Value=2, Orientation=1),
    ]
    engine = s.engine(("Constraints[3]", "<<Old>>.Constraints.r"))
    return s.document(
        s.sketch(curves, rows, "New", external=curves, ExpressionEngine=engine),
        s.sketch(curves, rows, "Old", links=[("New", "Edge1")]),
    )


SAMPLES = {"example": s.example_member("Document.xml"), "every feature": every_feature().encode()}


def read_damaged(path):
    """The sketches, or None. Either way, all that is lost must have been said in plain lines."""
    try:
        sketches = read(path, use_freecad=False)
    except ReadError as error:
        assert str(error).startswith(f"{path}: ")
        assert str(error).isprintable()
        return None
    for sketch in sketches:
        assert all(line.isprintable() for line in sketch.problems + sketch.notes)
        lost = sum(isinstance(curve, Unknown) for curve in sketch.geometry)
        lost += sum(row.kind is Kind.Unknown and row.in_force for row in sketch.constraints)
        assert len(sketch.problems) >= lost
    return sketches


def damage_bytes(data, rng):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        # A zip's headers lie at both ends.
        at = rng.choice([rng.randrange(len(data)), rng.randrange(60), -rng.randrange(2, 90)])
        data[at : at + 1] = rng.randbytes(rng.choice([0, 1, 1, 1, 4]))
    return bytes(data)


def damage_tree(holder, rng):
    parent, element = rng.choice([(p, child) for p in holder.iter() for child in p])
    action = rng.random()
    if action < 0.1:
        parent.remove(element)
    elif action < 0.2:
        parent.append(copy.deepcopy(element))
    elif element.attrib and action < 0.3:
        del element.attrib[rng.choice(list(element.attrib))]
    elif element.attrib:
        element.set(rng.choice(list(element.attrib)), rng.choice(VALUES))


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_damaged_archive_is_refused_or_read_right(tmp_path, sample):
    path = s.save(tmp_path, SAMPLES[sample])
    data, intact = path.read_bytes(), read_damaged(path)
    for seed in range(ROUNDS):
        path.write_bytes(damage_bytes(data, random.Random(seed)))
        assert read_damaged(path) in (None, intact), seed


@pytest.mark.parametrize("sample", SAMPLES)
def test_damaged_xml_raises_nothing_but_read_error(tmp_path, sample):
    damaged = (damage_bytes(SAMPLES[sample], random.Random(seed)) for seed in range(ROUNDS))
    refused = sum(read_damaged(s.save(tmp_path, xml)) is None for xml in damaged)
    assert 0 < refused < ROUNDS


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.slow
def test_damage_to_one_sketch_leaves_the_last_as_it_was(tmp_path, sample):
    intact = read_damaged(s.save(tmp_path, SAMPLES[sample]))
    for seed in range(ROUNDS):
        rng, root = random.Random(seed), ElementTree.fromstring(SAMPLES[sample])
        for _ in range(rng.randint(1, 4)):
            damage_tree(root.find("ObjectData/Object/Properties"), rng)
        sketches = read_damaged(s.save(tmp_path, ElementTree.tostring(root)))
        assert len(sketches) == len(intact), seed
        assert sketches[-1].geometry == intact[-1].geometry, seed
        assert sketches[-1].problems == intact[-1].problems, seed
