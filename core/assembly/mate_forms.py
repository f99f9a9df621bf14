# ALIAS
from .equations import crossed

__all__ = ["crossed"]
