"""Assemblies: parts, joints, their equations and their report. Private to freecad-rigidity."""
