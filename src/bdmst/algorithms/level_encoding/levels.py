"""The constraints on a level-encoded tree, and conversion between its levels and its edges."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Ints, Mask
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Roots, edges_of_parents, longest_path


@dataclass(frozen=True)
class LevelConstraints:
    """The levels and degrees that the nodes of a level-encoded tree may have."""

    height: int
    """The deepest level that any node may take."""
    fixed_nodes: Ints
    """The nodes that stay on their maximum level and need no parent."""
    max_levels: Ints
    """The deepest level that each node may take."""
    max_degrees: Ints | None
    """The most edges that each node may have, or None without a cap."""
    centre_degrees: Ints
    """How many of those a node loses while it has no parent, as to the central edge."""
    may_be_centre: Mask
    """Whether the search may put each node on level 0."""
    free_centres: int = 0
    """How many nodes the search chooses for level 0."""
    has_central_edge: bool = False
    orphan_weight: float = np.inf
    """The penalty for a node that finds no parent. If it is infinite, every node must find one."""

    @classmethod
    def of(cls, n: int, limits: Limits, orphan_weight: float = np.inf) -> Self:
        """Return the constraints for a whole instance, whose fixed nodes are the roots."""
        own = limits.by_node(n)
        return cls(
            limits.height,
            np.array(limits.roots, np.int32),
            own.max_depths,
            own.max_degrees if limits.has_caps else None,
            own.max_degrees - own.max_centre_children,
            own.may_be_centre,
            limits.free_centres,
            limits.has_central_edge,
            orphan_weight,
        )


class Start(NamedTuple):
    """A starting solution: a level for each node, and the parents that are already known."""

    levels: Ints
    parents: Ints
    """A parent is -1 for the centre, the fixed nodes, and where it is still to be found."""

    @classmethod
    def of_levels(cls, levels: Ints) -> Self:
        """Return the start with these levels, in which every parent is still to be found."""
        return cls(levels, np.full(len(levels), -1, np.int32))

    @classmethod
    def of_tree(cls, n: int, edges: Edges, limits: Limits, roots: Roots = ()) -> Self:
        """Return the start whose levels are the depths in a given tree.

        The tree is rooted at its `roots` or those of the limits, or else at the middle of a longest
        path: one node, or two if k is odd.
        """
        centre = list(roots or limits.roots)
        if not centre:
            path = longest_path(n, edges)
            middle = len(path) // 2
            centre = path[middle + 1 - limits.free_centres : middle + 1]
        parents, depths = breadth_first_search(n, edges, centre)
        return cls(depths, parents)


def edges_with_centre(parents: Ints, limits: Limits) -> Edges:
    """Return the edges to the parents, and the edge between the two centres if k is odd."""
    edges = edges_of_parents(parents)
    if not limits.has_central_edge:
        return edges
    return np.vstack([edges, np.flatnonzero(parents < 0)]).astype(np.int32)
