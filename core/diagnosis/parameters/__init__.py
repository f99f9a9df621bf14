"""What may be typed into a spreadsheet, a VarSet or a dimension that others read?

An *input* is a number that somebody has typed, and that dimensions read through expressions. Here
a circle's radius is a cell less 3 mm, so the cell must stay above 3 mm:

>>> from freecad_rigidity.core.sketch.formulas import Formulas, Variable
>>> from freecad_rigidity.core.sketch.geometry import Circle
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> text = "Sheet.Outer - 3 mm"
>>> cell = Variable("Sheet", "A1", "cell", "Outer", "5 mm")
>>> dimension = Variable("Sketch", "Constraints[0]", "dimension", "", text, 2.0, "mm")
>>> formulas = Formulas((cell, dimension), {"Sheet": "Sheet", "Sketch": "Sketch"}, {}, {}, {})
>>> radius = Constraint(Kind.Radius, Ref(0), value=2.0, expression=text)
>>> sketch = Sketch("Sketch", "Sketch", (Circle((0, 0), 2.0),), (radius,), formulas=formulas)
>>> (found,) = parameter_ranges([sketch]).parameters
>>> found.name, found.low, found.low_condition, found.high
('Sheet.Outer', 3.0, 'collapse', None)
"""

from .amounts import Amount, FormulaError
from .feedback import drifting_dimensions
from .network import Engine, Network
from .safe_values import ParameterReport, parameter_ranges, unlimited_parameter
from .settings import input_to_set, may_blame_formulas, with_settings

__all__ = [
    "Amount",
    "Engine",
    "FormulaError",
    "Network",
    "ParameterReport",
    "drifting_dimensions",
    "input_to_set",
    "may_blame_formulas",
    "parameter_ranges",
    "unlimited_parameter",
    "with_settings",
]
