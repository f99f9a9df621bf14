# ALIAS
from .motions import DrivenMotion

__all__ = ["DrivenMotion"]
