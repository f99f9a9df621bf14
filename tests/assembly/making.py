"""Runs in FreeCAD 1.0 or later, with or without the GUI: make assemblies as its workbench does."""

import contextlib

import FreeCAD
from FreeCAD import Placement, Rotation, Vector

_SETTINGS = "User parameter:BaseApp/Preferences/Mod/Assembly"


def at(x=0, y=0, z=0, axis=(0, 0, 1), degrees=0):
    return Placement(Vector(x, y, z), Rotation(Vector(*axis), degrees))


@contextlib.contextmanager
def unsolved():
    """Keep FreeCAD from solving when a joint is edited or the document recomputed."""
    settings = FreeCAD.ParamGet(_SETTINGS)
    before = {
        key: settings.GetBool(key, True) for key in ("SolveInJointCreation", "SolveOnRecompute")
    }
    for key in before:
        settings.SetBool(key, False)
    try:
        yield
    finally:
        for key, value in before.items():
            settings.SetBool(key, value)


class Maker:
    """One assembly. Nothing moves until ``assembly.solve()`` or a plain recompute."""

    def __init__(self, document=None, name="Assembly"):
        self.document = document or FreeCAD.newDocument()
        self.assembly = self.document.addObject("Assembly::AssemblyObject", name)
        self.assembly.Type = "Assembly"
        self.joints = self.assembly.newObject("Assembly::JointGroup", "Joints")

    def recompute(self):
        with unsolved():
            self.document.recompute()

    def add(self, type_name, name, placement=None, **properties):
        part = self.assembly.newObject(type_name, name)
        for key, value in properties.items():
            setattr(part, key, value)
        part.Placement = placement or at()
        self.recompute()
        return part

    def box(self, name, size=(10, 10, 10), placement=None):
        length, width, height = size
        return self.add("Part::Box", name, placement, Length=length, Width=width, Height=height)

    def link(self, name, target, placement=None, **properties):
        return self.add("App::Link", name, placement, LinkedObject=target, **properties)

    def sub_assembly(self, name, target, placement=None, rigid=True):
        link = self.add("Assembly::AssemblyLink", name, placement, LinkedObject=target)
        if not rigid:
            with unsolved():
                link.Rigid = False
            self.recompute()
        return link

    def ground(self, part):
        import JointObject

        joint = self.joints.newObject("App::FeaturePython", "GroundedJoint")
        JointObject.GroundedJoint(joint, part)
        if FreeCAD.GuiUp:
            JointObject.ViewProviderGroundedJoint(joint.ViewObject)
        return joint

    def joint(self, kind, first, second, name="Joint", **values):
        """Each end is a path from the assembly, such as "Door.Face6", or (path, frame).

        FreeCAD works out the frame of a plain path, so that Offset1 and Offset2 move it. A given
        frame is detached. ``values`` are properties; Angle and Suppressed work in 1.0 too.
        """
        import JointObject

        joint = self.joints.newObject("App::FeaturePython", name)
        with unsolved():
            JointObject.Joint(joint, JointObject.JointTypes.index(kind))
            if FreeCAD.GuiUp:
                JointObject.ViewProviderJoint(joint.ViewObject)
            # Set before the references, as FreeCAD moves parts when a whole joint is edited.
            for key, value in values.items():
                _set(joint, key, value)
            for number, end in enumerate((first, second), 1):
                path, frame = (end, None) if isinstance(end, str) else end
                reference = self._reference(joint, path)
                setattr(joint, f"Detach{number}", frame is not None)
                setattr(joint, f"Reference{number}", reference)
                if frame is None:
                    frame = joint.Proxy.findPlacement(joint, reference, number - 1)
                setattr(joint, f"Placement{number}", frame)
        return joint

    def _reference(self, joint, path):
        import UtilsAssembly

        root = self.assembly
        if joint.getTypeIdOfProperty("Reference1") == "App::PropertyXLinkSub":
            root, path = UtilsAssembly.getComponentReference(root, root, path)
        return [root, [path, path]]


def _set(joint, key, value):
    if key == "Angle" and not hasattr(joint, key):
        key = "Distance"
    if key == "Suppressed" and not hasattr(joint, key):
        key = "Activated"
        value = not value
    setattr(joint, key, value)


def hinged_door(on_frame=50, on_door=52, document=None):
    """A door on two hinges, Joint and Joint001, which are so far apart on each part."""
    maker = Maker(document)
    maker.ground(maker.box("Frame", (10, 10, on_frame)))
    maker.box("Door", (40, 4, on_door), at(10, 0, 0))
    # A box's Vertex2 is its origin and Vertex1 lies above. Vertex6 and Vertex5 lie along x.
    maker.joint("Revolute", "Frame.Vertex6", "Door.Vertex2")
    maker.joint("Revolute", "Frame.Vertex5", "Door.Vertex1")
    maker.recompute()
    return maker
