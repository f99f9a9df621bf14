"""Dependencies, freedom, special positions, repairs and the report."""
