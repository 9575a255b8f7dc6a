"""The nodes that are kept when a user asks to leave out those that cannot be reached.

Caps count only where they keep a node from relaying. To serve the most nodes within all the limits
is another problem, so a tree may still not exist for those that are kept.
"""

import numpy as np

from bdmst.problem.arrays import Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import among
from bdmst.problem.mst import components
from bdmst.problem.reach import reach


def reachable_nodes(network: Instance, limits: Limits) -> Ints:
    """Return the nodes that a root or a possible gateway reaches within their hops.

    If they form more components than there can be trees, those with roots are kept, and then the
    largest. Under a bound k there is one tree.
    """
    nodes = np.arange(network.n, dtype=np.int32)
    if limits.k is None:
        own = limits.by_node(network.n)
        sources = nodes[own.may_be_centre] if limits.chooses_roots else limits.roots
        nodes = nodes[reach(network, sources, own).depths >= 0]
    if not limits.free_centres or len(nodes) < limits.centres:
        # With too few possible gateways nothing is dropped, so that the refusal names that cause.
        return np.arange(network.n, dtype=np.int32) if limits.free_centres else nodes
    parts = components(among(network, nodes))
    with_roots = np.unique(parts[np.searchsorted(nodes, limits.roots)])
    largest_first = np.argsort(-np.bincount(parts), kind="stable")
    others = largest_first[~np.isin(largest_first, with_roots)]
    count = limits.free_centres if limits.chooses_roots else 1
    return nodes[np.isin(parts, [*with_roots, *others[:count]])]
