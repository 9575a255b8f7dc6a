"""Which nodes a tree can reach from given ones, and in how few hops, on any kind of instance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bdmst.problem._reach import Reach
from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import ByNode
from bdmst.problem.neighbours import point_tree


class Reached(NamedTuple):
    """A breadth-first forest. A node that is not reached has the parent and the depth -1."""

    parents: Ints
    depths: Ints


def reach(instance: Instance, sources: ArrayLike, limits: ByNode | None = None) -> Reached:
    """Search breadth first from one or more sources.

    With `limits`, a node counts as reached only within its greatest depth, and no path leads
    through a node whose cap allows it no child.
    """
    n, starts = instance.n, np.array(sources, np.int32).ravel()
    max_depths = np.full(n, n, np.int32) if limits is None else limits.max_depths
    if not instance.lacks_edges:
        depths = np.where((max_depths > 0) & (len(starts) > 0), 1, -1).astype(np.int32)
        depths[starts] = 0
        return Reached(np.where(depths > 0, starts.max(initial=0), -1).astype(np.int32), depths)
    most_children = np.where(
        True if limits is None else limits.may_relay, np.full(n, n, np.int32), 0
    )
    most_children[starts] = n
    return _searched(instance, starts, max_depths, most_children, 0)


def grown_within_caps(instance: Instance, sources: Ints, limits: ByNode, seed: int) -> Reached:
    """Grow a random forest where edges are missing. It may miss nodes that another would hold."""
    return _searched(instance, sources, limits.max_depths, limits.most_children(sources), seed)


def _searched(
    instance: Instance, sources: Ints, max_depths: Ints, most_children: Ints, seed: int
) -> Reached:
    tree = None if instance.graph is not None else point_tree(instance)
    return Reached(*Reach(instance.table, tree, max_depths).run(sources, most_children, seed))
