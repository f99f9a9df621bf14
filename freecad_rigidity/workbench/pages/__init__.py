"""The panel's pages: a tab for each aspect of a sketch, and the list of a document's sketches."""
