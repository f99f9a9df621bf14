"""The panel's link to FreeCAD: it follows edits, diagnoses in threads, and applies repairs."""
