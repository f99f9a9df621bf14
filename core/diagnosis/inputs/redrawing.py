from .preparing import ellipses_without_foci  # ALIAS

__all__ = ["ellipses_without_foci"]
