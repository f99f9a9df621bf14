"""What the panel needs for its second kind of subject: one of FreeCAD's built-in assemblies."""
