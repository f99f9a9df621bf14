"""What FreeCAD loads at its start. Nothing here imports numpy or the core until a command runs."""
