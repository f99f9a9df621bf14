from ...trials import RepairError  # ALIAS

__all__ = ["RepairError"]
