"""Read FreeCAD's built-in assemblies.

``walk`` makes an ``Assembly`` from ``Item``s, which ``stored`` and ``live`` each provide. So a file
and the open document read the same. Only this file loads for a document without assemblies.
"""

from typing import Any

ASSEMBLY = "Assembly::AssemblyObject"
#: The properties that the walk asks for. A file's others are dropped as it is parsed.
ASSEMBLY_PROPERTIES = frozenset(
    {
        *("Label", "Placement", "Shape", "Visibility", "MapMode", "BaseObject", "ExpressionEngine"),
        *("Group", "Origin", "Rigid", "Base", "Tool", "Shapes", "Source", "Links"),
        *("LinkedObject", "LinkTransform", "Scale", "ElementCount", "ElementList"),
        *("JointType", "ObjectToGround", "Suppressed", "Activated"),
        *("Reference1", "Placement1", "Offset1", "Detach1"),
        *("Reference2", "Placement2", "Offset2", "Detach2"),
        *("Distance", "Distance2", "Angle"),
        *("LengthMin", "LengthMax", "EnableLengthMin", "EnableLengthMax"),
        *("AngleMin", "AngleMax", "EnableAngleMin", "EnableAngleMax"),
    }
)


def is_assembly(live: Any) -> bool:
    """Whether an object of an open document is an assembly. A link to one is not."""
    return getattr(live, "TypeId", None) == ASSEMBLY
