"""Small assemblies in the format of FreeCAD 1.1, written as text so that a test can damage them."""

from freecad_rigidity.core.assembly.model import JointType
from tests.harness.freecad import PROJECT
from tests.reading.samples import archive, document, listing, tag, thing

WIPER = PROJECT / "examples/wiper.FCStd"


def at(x=0, y=0, z=0):
    return tag("PropertyPlacement", Px=x, Py=y, Pz=z, Q0=0, Q1=0, Q2=0, Q3=1)


def group(*names):
    return listing("LinkList", [tag("Link", value=name) for name in names])


def link_to(name, file="", *paths):
    return tag("XLink", "".join(tag("Sub", value=path) for path in paths), file=file, name=name)


def solid(name, label=None, **properties):
    defaults = {"Label": tag("String", value=label or name), "Placement": at()}
    return thing(name, **defaults | {"Shape": tag("Part", file=f"{name}.brp")} | properties)


def link(name, target, file=""):
    return thing(name, "App::Link", Placement=at(), LinkedObject=link_to(target, file))


def joint(name, kind, first, second, heights=(0, 0), label=None, **properties):
    """The ends are paths from a part, such as "Door.Face1"."""
    kinds = [*(each.value for each in JointType), kind]
    entries = listing("CustomEnumList", [tag("Enum", value=each) for each in kinds])
    defaults = {"JointType": tag("Integer", value=kinds.index(kind)) + entries}
    defaults["Label"] = tag("String", value=label or name)
    for number, (end, height) in enumerate(zip((first, second), heights, strict=True), 1):
        part, _, path = end.partition(".")
        defaults[f"Reference{number}"] = link_to(part, "", path, path)
        defaults[f"Placement{number}"] = at(z=height)
    return thing(name, "App::FeaturePython", **defaults | properties)


def assembly(parts, joints, name="Assembly", label=None):
    """The objects of an assembly whose first part is grounded."""
    ground = thing(f"{name}Ground", ObjectToGround=tag("Link", value=name_of(parts[0])))
    holder = thing(
        f"{name}Joints", "Assembly::JointGroup", Group=group(*map(name_of, (ground, *joints)))
    )
    members = group(*map(name_of, (holder, *parts)))
    title = tag("String", value=label or name)
    whole = thing(name, "Assembly::AssemblyObject", Label=title, Placement=at(), Group=members)
    return [whole, holder, ground, *parts, *joints]


def name_of(item):
    return item[0].split('name="')[1].split('"')[0]


def door(on_door=50, leaf=None, path="Door.Face1", text=None):
    """Two hinges, 50 mm apart on the frame. ``text`` is the label of everything."""
    hinges = [
        joint("Lower", "Revolute", "Frame.Face1", path, label=text),
        joint("Upper", "Revolute", "Frame.Face1", path, (50, on_door), label=text),
    ]
    return assembly([solid("Frame", text), leaf or solid("Door", text)], hinges, label=text)


def save(path, *things, members=()):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(archive({"Document.xml": document(*things)} | dict(members)))
    return str(path)
