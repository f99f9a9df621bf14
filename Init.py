"""FreeCAD runs this at start, with or without its GUI. Headless use needs no set-up."""
