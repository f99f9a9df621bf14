"""The immutable sketch, its equations and its graphs. Private to freecad-rigidity."""
