"""The user's own names and units, and what a constraint says. All questions share these."""
