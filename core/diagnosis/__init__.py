"""Dependencies, freedom, special positions, repairs and the report. Private but for diagnose()."""

from .pipeline import diagnose

__all__ = ["diagnose"]
