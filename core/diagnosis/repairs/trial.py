from .first_order import rank  # ALIAS

__all__ = ["rank"]
