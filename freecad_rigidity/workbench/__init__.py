"""The FreeCAD workbench.

FreeCAD's start loads ``startup``, which needs no numpy. A command opens the ``panel``, whose
``pages`` show the ``session``'s diagnosis with ``widgets``, and mark it in the ``scene``.
"""
