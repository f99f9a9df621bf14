"""What may be typed into a spreadsheet, a VarSet or a dimension that others read?"""

from .amounts import Amount, FormulaError
from .feedback import drifting_dimensions
from .network import Engine
from .safe_values import ParameterReport, parameter_ranges
from .settings import input_to_set, with_settings
from .suspicion import may_blame_formulas

__all__ = [
    "Amount",
    "Engine",
    "FormulaError",
    "ParameterReport",
    "drifting_dimensions",
    "input_to_set",
    "may_blame_formulas",
    "parameter_ranges",
    "with_settings",
]
