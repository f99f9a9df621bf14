from ...trials import excerpt  # ALIAS

__all__ = ["excerpt"]
