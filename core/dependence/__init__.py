"""Which constraints of any ``ConstraintSystem`` depend on each other, and how it can move.

``analyse`` places the system, settles it onto any singularity and judges its stresses.
``dependent_sets`` then lists the minimal sets. docs/mathematics.md explains each step.
"""
