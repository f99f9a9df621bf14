# ALIAS
from .simple_motions import Columns

__all__ = ["Columns"]
