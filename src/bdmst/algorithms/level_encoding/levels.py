"""Limits as the annealer sees them, and trees as it takes and gives them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.limits import Limits
from bdmst.problem.tree import edges_of_parents, longest_path


@dataclass(frozen=True)
class LevelConstraints:
    height: int
    free_centres: int
    """The nodes on level 0 that the search chooses; none if there are anchors."""
    fixed_nodes: Ints
    """Nodes that keep their level and need no parent."""
    max_levels: Ints
    """By node, the deepest level that it may take."""
    max_degrees: Ints | None
    """By node, the most edges that it may have."""

    @classmethod
    def of(cls, n: int, limits: Limits) -> Self:
        """For a whole instance, whose anchors are the roots."""
        roots, max_levels = np.array(limits.roots, np.int32), np.full(n, limits.height, np.int32)
        max_levels[roots] = 0
        caps = None if limits.max_degree is None else np.full(n, limits.max_degree, np.int32)
        return cls(limits.height, limits.free_centres, roots, max_levels, caps)


class Start(NamedTuple):
    levels: Ints
    parents: Ints
    """-1 for the centre and the anchors, and for nodes whose parents are still to be found."""

    @classmethod
    def of_levels(cls, levels: Ints) -> Self:
        """With every parent still to be found."""
        return cls(levels, np.full(len(levels), -1, np.int32))

    @classmethod
    def of_tree(cls, n: int, edges: Edges, limits: Limits) -> Self:
        """Hung from its roots, or from as many centres as k calls for."""
        centre = list(limits.roots)
        if not centre:
            path = longest_path(n, edges)
            middle = len(path) // 2
            centre = path[middle + 1 - limits.free_centres : middle + 1]
        parents, depths = breadth_first_search(n, edges, centre)
        return cls(depths, parents)


def edges_with_centre(parents: Ints, limits: Limits) -> Edges:
    """Two centres have no parents, but an edge between them."""
    edges = edges_of_parents(parents)
    if limits.free_centres < 2:
        return edges
    return np.vstack([edges, np.flatnonzero(parents < 0)]).astype(np.int32)
