# ALIAS
from .pieces import Unconstrained

__all__ = ["Unconstrained"]
