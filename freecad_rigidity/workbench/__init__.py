"""The FreeCAD workbench. FreeCAD's start loads ``registration`` and nothing that needs numpy."""
