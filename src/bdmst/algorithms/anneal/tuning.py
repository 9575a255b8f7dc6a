"""The solver's constants, tuned on estein instances 6 to 10 and on generated instances."""

from dataclasses import dataclass

import numpy as np

# A cycle reheats a tree, cools it in STAGES stages, and recombines the result with the original.
STAGES = 20
# A starting tree's first cooling has up to this many stages.
FIRST_STAGES = 90
# Two trees are recombined this many times, each time under other levels.
RECOMBINATION_ATTEMPTS = 3
# A first cooling starts at the temperature FIRST_HOT, and a cycle between MILD and HOT. Both cool
# towards COLD. MILD and COLD are in units of the tree's typical edge, the others of its mean edge.
MILD, HOT, FIRST_HOT, COLD = 0.16, 0.5, 0.75, 0.05
# In a sparse graph the next edge may cost far more, so temperatures get a random factor up to this.
MOST_HEAT_IN_GRAPHS = 4
# Successive halving starts one candidate for this many cycles of its budget, up to a limit.
CYCLES_PER_CANDIDATE = 10
MOST_CANDIDATES = 256
# In each round, a candidate is first recombined with up to this many others.
DONORS_PER_ROUND = 3

# Neighbour lists are as long as memory allows, within these limits.
LONGEST_LIST, SHORTEST_LIST, ARCS_IN_ALL_LISTS = 100, 16, 5_000_000

# Larger point sets are decomposed into boxes of up to REGION_NODES nodes, whose lists have
# REGION_LIST neighbours.
MOST_POINTS_FOR_HALVING = 5000
REGION_NODES, REGION_LIST = 4000, 24
# Setting a region up and recombining it take as long as this many stages.
REGION_SET_UP = 6
# A round's first set of upper nodes has up to this size, which then grows by this factor.
FIRST_UPPER_SET, UPPER_SET_GROWTH = 500, 8
# In the first round, the upper nodes get at most this share of the unused levels, because they
# never give back what they have taken.
FIRST_UPPER_SHARE = 0.15


@dataclass(frozen=True)
class MoveMix:
    """The numbers and kinds of move in one stage of a cooling."""

    level_moves: float
    """The number of level moves per node."""
    subtree_moves: float
    """The number of subtree moves per node."""
    heat: float
    """A factor on all temperatures."""
    subtree_heat: float
    """A further factor on the temperatures of subtree moves."""
    upper_share: float
    """The share of level moves whose node is drawn on or above a random level."""
    child_share: float
    """The share of level moves that raise a neighbour to just below the node."""
    subtree_ramp: float = 0.6
    """Subtree moves start this share below their mean number, and end as far above it."""
    quench_stages: int = 3
    """A cooling ends with this many stages that accept no loss."""
    swap_share: float = 0.6
    """The share of the other level moves that are swaps. The rest change one node's level."""
    parent_share: float = 0.05
    """The share of swaps that are with the parent."""
    distant_share: float = 0.07
    """The share of swaps with a node of about the same level or above, however far away."""
    free_level_share: float = 0.3
    """The share of swaps whose sinking node gets a random level instead of its partner's."""
    neighbours: int = 20
    """Swaps draw among this many nearest neighbours, and raised children among twice as many."""


def list_length(n: int) -> int:
    """Return the length of the neighbour lists for a whole instance of n nodes."""
    return min(LONGEST_LIST, max(SHORTEST_LIST, ARCS_IN_ALL_LISTS // n))


def default_cycles(n: int) -> float:
    """Return the number of cycles per thread that a search without a time limit does.

    It falls with n, because a cycle's time grows a little faster than n.
    """
    return min(300, 150 * (1000 / n) ** 0.6)


def move_mix_for(excess: float, has_geometry: bool) -> MoveMix:
    """Return the moves for a tree that outweighs the MST by the share `excess`.

    Near the minimum spanning tree (MST), long paths must be reversed and low temperatures suffice.
    Further from it, subtree moves do best at a higher temperature than level moves.
    Without geometry, near nodes are not alike, and finding the right children matters more than
    swapping hubs.
    """

    def by_excess(*values: float) -> float:
        return float(np.interp(excess, (0.015, 0.04, 0.12), values))

    return MoveMix(
        level_moves=by_excess(1.5, 3, 5),
        subtree_moves=by_excess(12, 7, 4),
        heat=by_excess(0.45, 0.85, 1),
        subtree_heat=by_excess(1, 1.2, 1.7),
        upper_share=0.2 if has_geometry else 0.25,
        child_share=0.15 if has_geometry else 0.3,
    )
