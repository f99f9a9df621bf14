"""The one face of the core: all that the front ends import. Only ``diagnose`` is public here.

>>> from freecad_rigidity.core.diagnosis import diagnose
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> level = Constraint(Kind.Horizontal, Ref(0))
>>> report = diagnose(Sketch("Sketch", "Sketch", (Line((0, 0), (5, 0)),), (level, level)))
>>> report.status, report.dof, report.repair.text
('redundant', 3, 'Delete Horizontal (2)')

``pipeline`` runs the questions in turn. Each has a folder, and adds its findings to the ``report``.
"""

from ..numerics.arrays import Array
from ..sketch.arguments import from_arguments, to_arguments
from ..sketch.curves import curve_of
from ..sketch.formulas import Variable, dimension_key, dimension_number
from ..sketch.geometry import BSpline, Circle, Conic, Geometry, Line, Parabola, Point, Vec
from ..sketch.kinds import record
from ..sketch.model import (
    CENTRE,
    EDGE,
    FIRST_EXTERNAL,
    H_AXIS,
    START,
    V_AXIS,
    Constraint,
    Ref,
    Sketch,
    vertex_positions,
)
from ..sketch.outline import location, outline
from ..sketch.sentences import constraints_in, elements_in, strung
from ..sketch.system import SketchAnalysis
from ..trials import RepairError, changed_constraints, repaired
from .completion import Proposal, RoundValue, complete
from .explore import Drag, Forced, Refusal, draggable, force
from .flips import Righting, right_way_round
from .freedom import (
    Determination,
    Freedom,
    Influence,
    animate,
    construction_order,
    describe_freedom,
    determination,
    influence,
)
from .inputs import prepare, unusable_geometry
from .parameters import (
    Amount,
    FormulaError,
    Network,
    ParameterReport,
    input_to_set,
    may_blame_formulas,
    parameter_ranges,
    unlimited_parameter,
)
from .pipeline import Diagnosis, Options, diagnose, examine, examine_faults
from .ranges import safe_ranges
from .repairs.fitting_values import measured, value_in_reach
from .report import (
    Arrow,
    Cluster,
    Dependency,
    FailedFeature,
    Finding,
    Flaw,
    Flip,
    Guides,
    Inference,
    Motion,
    Parameter,
    Piece,
    PieceFreedom,
    ProfileFault,
    ProfileKind,
    Range,
    Repair,
    Report,
    Setting,
    Solids,
    SpecialPosition,
    Status,
    Step,
    Trim,
    plain,
)
from .structure import EdgeGroup, GraphView, ViewEdge, ViewVertex, describe_pieces, graph_views
from .words.wording import Phrasing, Style, Wording

__all__ = [
    "CENTRE",
    "EDGE",
    "FIRST_EXTERNAL",
    "H_AXIS",
    "START",
    "V_AXIS",
    "Amount",
    "Array",
    "Arrow",
    "BSpline",
    "Circle",
    "Cluster",
    "Conic",
    "Constraint",
    "Dependency",
    "Determination",
    "Diagnosis",
    "Drag",
    "EdgeGroup",
    "FailedFeature",
    "Finding",
    "Flaw",
    "Flip",
    "Forced",
    "FormulaError",
    "Freedom",
    "Geometry",
    "GraphView",
    "Guides",
    "Inference",
    "Influence",
    "Line",
    "Motion",
    "Network",
    "Options",
    "Parabola",
    "Parameter",
    "ParameterReport",
    "Phrasing",
    "Piece",
    "PieceFreedom",
    "Point",
    "ProfileFault",
    "ProfileKind",
    "Proposal",
    "Range",
    "Ref",
    "Refusal",
    "Repair",
    "RepairError",
    "Report",
    "Righting",
    "RoundValue",
    "Setting",
    "Sketch",
    "SketchAnalysis",
    "Solids",
    "SpecialPosition",
    "Status",
    "Step",
    "Style",
    "Trim",
    "Variable",
    "Vec",
    "ViewEdge",
    "ViewVertex",
    "Wording",
    "animate",
    "changed_constraints",
    "complete",
    "constraints_in",
    "construction_order",
    "curve_of",
    "describe_freedom",
    "describe_pieces",
    "determination",
    "diagnose",
    "dimension_key",
    "dimension_number",
    "draggable",
    "elements_in",
    "examine",
    "examine_faults",
    "force",
    "from_arguments",
    "graph_views",
    "influence",
    "input_to_set",
    "location",
    "may_blame_formulas",
    "measured",
    "outline",
    "parameter_ranges",
    "plain",
    "prepare",
    "record",
    "repaired",
    "right_way_round",
    "safe_ranges",
    "strung",
    "to_arguments",
    "unlimited_parameter",
    "unusable_geometry",
    "value_in_reach",
    "vertex_positions",
]
