"""Limits that differ from node to node, or that leave some roots for a search to choose.

A forest's edges do not say which nodes are its gateways. They follow from the edges, as the most
central node of each component that the limits allow, so edges are all that is passed or stored.
"""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance
from bdmst.problem.limits import ByNode, Limits
from bdmst.problem.names import named_nodes
from bdmst.problem.tree import Roots, Tree, highest_of_each, measure_tree, rooted_at_centre
from bdmst.problem.validation import node_pairs, parts_of


@dataclass(frozen=True, eq=False)
class NodeLimits(Limits):
    """Limits with a cap and a greatest depth for each node, and a number of roots to choose.

    Attributes:
        own: The limits of each node, apart from what `k`, `hops` and `roots` imply. Its caps
            replace `max_degree`, which only guides the shape of starting trees.
        chosen_roots: How many roots a search must choose beside `roots`.
        root_degree: The general cap for roots, which likewise only guides starting trees.
    """

    own: ByNode = field(kw_only=True)
    chosen_roots: int = 0
    root_degree: int | None = None

    __eq__, __hash__ = object.__eq__, object.__hash__

    @property
    def free_centres(self) -> int:
        """How many nodes a search puts at depth 0."""
        return self.chosen_roots or super().free_centres

    @property
    def is_uniform(self) -> bool:
        """False, because nodes differ or roots are to be chosen."""
        return False

    @property
    def has_caps(self) -> bool:
        """Whether the degree of any node is limited to less than the number of other nodes."""
        least = min(self.own.max_degrees.min(), self.own.max_centre_children.min())
        return bool(least < len(self.own.max_degrees) - 1)

    @property
    def most_children_of_centre(self) -> int:
        """The most children that the general caps allow a node at depth 0."""
        return self.root_degree or super().most_children_of_centre

    def by_node(self, n: int) -> ByNode:
        """Return the limits of each of the instance's `n` nodes."""
        return self.own._replace(
            max_depths=np.minimum(self.own.max_depths, super().by_node(n).max_depths),
            max_centre_children=self.own.max_centre_children - np.int32(self.has_central_edge),
        )

    def among(self, nodes: Ints) -> Self:
        """Return the limits for the instance whose node i is `nodes[i]`. It has all the roots."""
        return replace(super().among(nodes), own=ByNode._make(each[nodes] for each in self.own))

    def simplified(self, n: int) -> Self:
        """Return these limits, whose caps `has_caps` already judges by the number of nodes."""
        return self

    def measured(self, instance: Instance, edges: ArrayLike) -> Tree:
        """Return the `Tree` of `edges` with its best roots, or raise `InputError` if it is none."""
        if not self.chosen_roots:
            return super().measured(instance, edges)
        pairs = node_pairs(edges, instance.n)
        return measure_tree(instance, pairs, self._best_roots(instance, pairs))

    def _best_roots(self, instance: Instance, edges: Edges) -> Roots:
        """Return the given roots, and then the node that breaks least in each other component."""
        n, own = instance.n, self.by_node(instance.n)
        parts = self._components(instance, edges)
        degrees = np.bincount(edges.ravel(), minlength=n)
        is_over = degrees > own.max_degrees
        over_caps = np.bincount(parts, is_over)[parts] - is_over
        over_caps += degrees > own.max_centre_children
        excess = _eccentricities(edges, parts, self.height - own.max_depths) - self.height
        reach = _eccentricities(edges, parts, np.zeros(n, np.int32))
        order = np.lexsort((reach, over_caps, excess > 0, ~own.may_be_centre, parts))
        best = order[np.unique(parts[order], return_index=True)[1]]
        return (*self.roots, *np.sort(np.delete(best, parts[list(self.roots)])).tolist())

    def _components(self, instance: Instance, edges: Edges) -> Ints:
        n, wanted = instance.n, self.centres
        if len(edges) != n - wanted:
            raise InputError(
                f"a forest with {wanted} gateway{'s' * (wanted > 1)} and {n} nodes has "
                f"{n - wanted} edges, not {len(edges)}"
            )
        count, parts = parts_of(edges, n)
        if count != wanted:
            raise InputError("the edges are not a forest: they have a cycle, or repeat an edge")
        for part in np.flatnonzero(np.bincount(parts[list(self.roots)], minlength=1) > 1)[:1]:
            joined = [root for root in self.roots if parts[root] == part]
            raise InputError(f"a path joins the roots at {named_nodes(instance, joined)}")
        return parts

    def fault(self, instance: Instance, tree: Tree) -> str | None:
        """Return a message that says which limit the tree breaks and where, or else None."""
        n, labels, own = instance.n, instance.labels, self.by_node(instance.n)
        if fault := Limits(self.k, self.roots, self.hops).fault(instance, tree):
            return fault
        caps, degrees = own.max_degrees.copy(), np.bincount(tree.edges.ravel(), minlength=n)
        if roots := list(tree.roots):
            caps[roots], depths = own.max_centre_children[roots], rooted_at_centre(n, tree)[1]
            for node in np.flatnonzero((depths == 0) & ~own.may_be_centre)[:1]:
                return f"no node in the part with node {labels[node]!r} may be a gateway"
            for node in np.flatnonzero(depths > own.max_depths)[:1]:
                return (
                    f"node {labels[node]!r} is {depths[node]} hops from its root, "
                    f"more than its max_hops of {own.max_depths[node]}"
                )
        for node in np.flatnonzero(degrees > caps)[:1]:
            return f"node {labels[node]!r} has {degrees[node]} edges, more than {caps[node]}"
        return None


def _eccentricities(edges: Edges, parts: Ints, handicaps: Ints) -> Ints:
    """Return for each node of a forest the most hops to any node, plus that node's handicap.

    In a tree the farthest node from anywhere is an end of a longest path. That stays true with
    handicaps, which are like pendant paths.
    """
    n, eccentricities = len(parts), np.zeros(len(parts), np.int32)
    hops = breadth_first_search(n, edges, highest_of_each(parts, handicaps))[1]
    for _ in range(2):
        ends = highest_of_each(parts, hops + handicaps)
        hops = breadth_first_search(n, edges, ends)[1]
        np.maximum(eccentricities, hops + handicaps[ends][parts], out=eccentricities)
    return eccentricities
