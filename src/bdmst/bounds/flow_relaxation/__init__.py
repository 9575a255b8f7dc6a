"""The multi-commodity flow relaxation, solved by an augmented Lagrangian (method of multipliers).

In this linear program each terminal receives a unit of its own commodity from the centre, and an
arc is bought to the extent of the largest flow on it. docs/bounds.md states it and its dual.

- `augmented_lagrangian` improves a subproblem's dual values and flows.
- `degree_constraints` adds a degree cap to it.
- `_coordinate_descent` has its inner loops.
- `solution` reads the flows as a fractional tree, for rounding and branching.
"""
