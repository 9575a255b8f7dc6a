"""The limits of each node, restated for its copies in the layered graph.

Gateways that are to be chosen become the children of a virtual root, which is one more node. Every
other node then lies one deeper, and the number of gateways is that root's cap.
"""

from typing import NamedTuple, Self

import numpy as np

from bdmst.problem.arrays import Ints, Mask
from bdmst.problem.limits import Limits


class CopyLimits(NamedTuple):
    """How deep each node may lie, and how many children each copy may have.

    Attributes:
        max_depths: The greatest depth of each node.
        max_children: The most children of each copy. No cap is given as the number of nodes.
        is_capped: Whether each copy has a cap, and so a constraint with a dual value.
        virtual_root: The virtual root, which is also its own copy at depth 0, or None. It has
            exactly its most children, so its dual value may be negative.
    """

    max_depths: Ints
    max_children: Ints
    is_capped: Mask
    virtual_root: int | None

    @classmethod
    def of(cls, n: int, limits: Limits) -> Self:
        """Restate the limits of an instance with n nodes."""
        own = limits.by_node(n)
        children = np.vstack([own.max_centre_children, *[own.max_degrees - 1] * limits.height])
        caps = np.vstack([own.max_centre_children, *[own.max_degrees] * limits.height])
        is_capped = (caps < n - 1) & limits.has_caps
        if not limits.chooses_roots:
            return cls(own.max_depths, children.ravel(), is_capped.ravel(), None)
        children, is_capped = (np.pad(each, ((1, 0), (0, 1))) for each in (children, is_capped))
        children[0, n], is_capped[0, n] = limits.centres, True
        max_depths = np.append(own.max_depths + 1, np.int32(0))
        return cls(max_depths, children.ravel(), is_capped.ravel(), n)

    @property
    def max_parent_depths(self) -> Ints:
        """The greatest depth at which each node may have a child, or -1 if there is none."""
        may_be_parent = self.max_children.reshape(-1, len(self.max_depths)) > 0
        depths = np.arange(len(may_be_parent), dtype=np.int32)[:, None]
        deepest: Ints = np.where(may_be_parent & (depths <= self.max_depths), depths, -1).max(
            axis=0
        )
        return deepest
