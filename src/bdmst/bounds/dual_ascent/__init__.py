"""Wong's dual ascent for the Steiner arborescence problem, on the layered graph.

It builds a feasible solution of the flow relaxation's dual greedily, in whole numbers. That gives
the first lower bound, and the dual values from which branch and bound starts.

- `schedule` runs several ascents, from coarse to fine.
- `gateway_dual` finds what a gateway should cost in them, if gateways are to be chosen.
- `ascent` steers one ascent, and derives a bound for each centre.
- `_ascent` raises the dual values, `_stored_arcs` holds the reduced costs, `_centre_duals` holds
  the dual values at depth 0, and `_blocks` has their vectorized loops.
"""
