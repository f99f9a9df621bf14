from ...trials import RepairError, is_bound, reattached, repaired  # ALIAS

__all__ = ["RepairError", "is_bound", "reattached", "repaired"]
