"""How much the reader accepts. docs/files.md states these limits."""

MIB = 2**20

XML_BYTES = 128 * MIB
XML_ELEMENTS = 2_000_000
XML_DEPTH = 100
#: Geometry, external geometry and constraints of one sketch, each counted apart.
SKETCH_ITEMS = 100_000
#: All the shapes that one document hands to freecadcmd.
SHAPE_BYTES = 512 * MIB
FREECAD_SECONDS = 60
#: All the documents and shapes that are unpacked for one document's assemblies.
LINKED_BYTES = 512 * MIB
#: Links to links, and containers within containers.
LINK_DEPTH = 100
