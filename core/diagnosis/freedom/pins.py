# ALIAS
from .rigid_bodies import at_coordinate

__all__ = ["at_coordinate"]
