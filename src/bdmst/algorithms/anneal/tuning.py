"""The annealer's constants, tuned on estein instances 6 to 10 and on generated sets."""

from dataclasses import dataclass

import numpy as np

# A cycle reheats a tree, cools it in STAGES stages, and fuses the result into the original.
STAGES = 24
FIRST_STAGES = 40
RECOMBINATION_ATTEMPTS = 4
# Temperatures. MILD and COLD are in units of the tree's typical edge, the others of its mean edge.
# Each cycle starts somewhere between MILD and HOT.
MILD, HOT, FIRST_HOT, COLD = 0.17, 0.55, 0.3, 0.055
# In a sparse graph the next edge may be far dearer, so a cooling is up to this much hotter.
MOST_HEAT_IN_GRAPHS = 4
CYCLES_PER_CANDIDATE = 10
MOST_CANDIDATES = 256
# In each round, a member first takes the best parts of this many others.
DONORS_PER_ROUND = 3

# Neighbour lists are as long as memory allows, within these limits.
LONGEST_LIST, SHORTEST_LIST, ARCS_IN_ALL_LISTS = 100, 16, 5_000_000

# More points are improved in regions of up to REGION_NODES, with lists of REGION_LIST neighbours.
MOST_POINTS_FOR_HALVING = 5000
REGION_NODES, REGION_LIST = 4000, 24
# Setting a region up and fusing it take as long as this many stages.
REGION_SET_UP = 6
# A round takes the upper nodes in bands, each BAND_GROWTH times as large as the last.
FIRST_UPPER_SET, UPPER_SET_GROWTH = 500, 8
# Of the spare levels of a first tree. Upper nodes never give back what they have taken.
FIRST_UPPER_SHARE = 0.15


@dataclass(frozen=True)
class MoveMix:
    """The moves of one stage. Each share is of the moves that the earlier ones leave."""

    level_moves: float
    """Per node."""
    subtree_moves: float
    """Per node."""
    heat: float
    """Multiplies all temperatures."""
    upper_share: float
    """Level moves drawn among the upper levels only."""
    child_share: float
    """Level moves that raise a neighbour to just below the node."""
    swap_share: float = 0.65
    parent_share: float = 0.05
    """Swaps with the parent."""
    distant_share: float = 0.07
    """Swaps with a node of about the same level or above, however far away."""
    free_level_share: float = 0.3
    """Swaps whose sinking node gets a random level instead of its partner's."""
    neighbours: int = 12


def list_length(n: int) -> int:
    """Return the length of the neighbour lists for a whole instance of n nodes."""
    return min(LONGEST_LIST, max(SHORTEST_LIST, ARCS_IN_ALL_LISTS // n))


def default_cycles(n: int) -> float:
    """The fixed effort. A cycle's time grows a little faster than n."""
    return min(300, 150 * (1000 / n) ** 0.6)


def move_mix_for(excess: float, has_geometry: bool) -> MoveMix:
    """`excess` is the share by which the tree outweighs the MST.

    Near the MST, long paths must turn around and little heat is needed. Without geometry, near
    nodes are not alike, and finding the right children matters more than swapping hubs.
    """

    def by_excess(*values: float) -> float:
        return float(np.interp(excess, (0.015, 0.04, 0.12), values))

    return MoveMix(
        level_moves=by_excess(1.5, 3, 5.0),
        subtree_moves=by_excess(8, 4, 1.5),
        heat=by_excess(0.45, 0.85, 1),
        upper_share=0.15 if has_geometry else 0.25,
        child_share=0.15 if has_geometry else 0.3,
    )
