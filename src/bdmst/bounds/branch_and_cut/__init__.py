"""Branch and cut on the directed cut formulation, with HiGHS for the linear programs.

It finishes a subproblem of one centre whose gap the flow relaxation cannot close, because single
precision is too coarse, or because no depth is fractional.

- `solver` searches depth first, and confirms every bound by reduced-cost fixing.
- `linear_program` holds the rows in HiGHS, and turns its dual values into whole numbers.
- `arcs` maps the program's variables to arcs, and branches on them.
- `_separation` finds violated cuts by maximum flows.
"""
