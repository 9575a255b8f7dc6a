"""Branch and bound on the depths of nodes, with the flow relaxation as its bound.

A node of the search tree is called a subproblem here, to tell it from a node of the graph.

- `search` runs the ascents and then the subproblems, and gives the global bound.
- `open_subproblems` selects the next ones, and keeps the others within the memory limit.
- `root_subproblem` builds the first subproblem from the dual values of a dual ascent.
- `processing` bounds one subproblem, and then prunes it, returns it or branches.
- `branching` divides a subproblem by a node's depth, or by its centre.
- `rounding` is the primal heuristic, which rounds the flows to a tree.
"""
