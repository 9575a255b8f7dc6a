"""The layered graph, on which a tree of bounded diameter is a Steiner arborescence.

The model is that of Gouveia, Simonetti and Uchoa (2011). Every method in `bounds` works on it.

- `graph` scales the weights to whole costs, and holds the incumbent and the cutoff.
- `copy_limits` gives each copy its cap, and explains the virtual root above chosen gateways.
- `least_depths` finds the copies that no tree can use where edges are missing.
- `blocks` builds the neighbour lists from which the dual ascent takes its arcs.
"""
