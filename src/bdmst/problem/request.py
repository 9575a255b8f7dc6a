"""A user's request, and its reduction to what the algorithms know.

Whatever the rules, an algorithm gets an instance that has only the possible links, each at its
cost, and limits with a cap and a greatest depth for each node and a number of roots to choose.
This module reduces the rules to that, and translates trees in both directions.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bdmst.errors import InputError
from bdmst.problem.arrays import Edges, Ints, Mask
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.limits import ByNode, Limits
from bdmst.problem.links import among, with_weights, within_length
from bdmst.problem.names import named_link, named_nodes
from bdmst.problem.node_limits import NodeLimits
from bdmst.problem.rules import NO_RULES, Links, Rules, Site
from bdmst.problem.tree import Tree
from bdmst.problem.unreachable import reachable_nodes
from bdmst.problem.validation import arc_keys, node_pairs

# In binary, 0.4 - 0.3 is a little more than 0.1, which must not break a range of 0.1.
LENGTH_MARGIN = 1 + 1e-12


class Request:
    """An instance with the limits and rules that its tree must keep to.

    Without rules, the reduction is the instance and the limits themselves.

    Attributes:
        instance: The user's instance.
        limits: The user's limits, clipped to its size.
        rules: The user's further rules.
        network: The instance of the possible links, between the nodes that are not dropped.
        network_limits: The limits on a tree of the network.
    """

    def __init__(self, instance: Instance, limits: Limits, rules: Rules = NO_RULES) -> None:
        """Reduce the request. Rules that contradict each other raise `InputError`."""
        self.instance, self.limits, self.rules = instance, limits.clipped(instance.n), rules
        network, reduced = _network(instance, rules), _node_limits(instance, self.limits, rules)
        self._kept = np.arange(instance.n, dtype=np.int32)
        if rules.drop_unreachable:
            self._kept = reachable_nodes(network, reduced)
        self.network = self._without_dropped(network)
        reduced = reduced.among(self._kept) if self.dropped else reduced
        self.network_limits = reduced.clipped(self.network.n)

    @cached_property
    def dropped(self) -> tuple[int, ...]:
        """The positions of the nodes that are left out."""
        return tuple(np.flatnonzero(self._numbers < 0).tolist())

    @cached_property
    def _numbers(self) -> Ints:
        numbers = np.full(self.instance.n, -1, np.int32)
        numbers[self._kept] = np.arange(len(self._kept))
        return numbers

    def _without_dropped(self, instance: Instance) -> Instance:
        if not self.dropped:
            return instance
        labels = tuple(instance.labels[node] for node in self._kept.tolist())
        return replace(among(instance, self._kept), labels=labels)

    def restored(self, tree: Tree) -> Tree:
        """Return a tree of the network as one of the user's instance."""
        edges, roots = self._kept[tree.edges], tuple(self._kept[list(tree.roots)].tolist())
        built = None if self.rules.built is None else _are_among(edges, self.rules.built)
        return replace(tree, edges=edges, roots=roots, built=built, dropped=self.dropped)

    def tree_of(self, edges: ArrayLike) -> Tree:
        """Return the user's tree for edges of the network, or raise `InputError` if it is none."""
        return self.restored(self.network_limits.verified(self.network, edges))

    def reduced(self, tree: Tree) -> Tree:
        """Return a tree that `restored` gave as one of the network again."""
        roots = tuple(self._numbers[list(tree.roots)].tolist())
        return replace(tree, edges=self._numbers[tree.edges], roots=roots, built=None, dropped=())

    def judged(self, edges: ArrayLike) -> tuple[Tree, str | None]:
        """Return the `Tree` of the user's edges, and which rule it breaks, if any.

        `InputError` is raised if they do not span the nodes that are kept.
        """
        pairs = node_pairs(edges, self.instance.n)
        network, fault = self.network, self._fault_of_links(pairs)
        for node in pairs[self._numbers[pairs] < 0][:1]:
            dropped = named_nodes(self.instance, [node])
            raise InputError(fault or f"{dropped} is out of reach and dropped, but has an edge")
        if fault:
            network = self._without_dropped(_network(self.instance, Rules(built=self.rules.built)))
        tree = self.network_limits.measured(network, self._numbers[pairs])
        return self.restored(tree), fault or self.network_limits.fault(network, tree)

    def verified(self, edges: ArrayLike) -> Tree:
        """Return the `Tree` of the user's edges, or raise `InputError` if it breaks any rule."""
        tree, fault = self.judged(edges)
        if fault:
            raise InputError(fault)
        return tree

    def _fault_of_links(self, edges: Edges) -> str | None:
        rules = self.rules
        for a, b in edges[_are_among(edges, rules.forbid)][:1]:
            return f"{named_link(self.instance, a, b)} is forbidden"
        if rules.max_length is not None:
            lengths = self.instance.edge_weights(edges)
            is_long = (lengths > rules.max_length * LENGTH_MARGIN) & ~_are_among(edges, rules.built)
            for at in np.flatnonzero(is_long)[:1]:
                return (
                    f"{named_link(self.instance, *edges[at])} is {lengths[at]:.13g} long, "
                    f"more than {rules.max_length:.13g}"
                )
        return None


def _are_among(edges: Edges, links: Links | None) -> Mask:
    if not links:
        return np.zeros(len(edges), bool)
    return np.isin(arc_keys(np.sort(edges)), arc_keys(links.as_edges()))


def _network(instance: Instance, rules: Rules) -> Instance:
    built, forbidden = (Links(each or ()).as_edges() for each in (rules.built, rules.forbid))
    for a, b in built[_are_among(built, rules.forbid)][:1]:
        raise InputError(f"{named_link(instance, a, b)} is both built and forbidden")
    if rules.max_length is not None:
        instance = within_length(instance, rules.max_length * LENGTH_MARGIN)
    weights = np.repeat([0, np.inf], [len(built), len(forbidden)])
    return with_weights(instance, np.vstack([built, forbidden]), weights)


def _node_limits(instance: Instance, limits: Limits, rules: Rules) -> Limits:
    n, sites = instance.n, rules.sites or ()
    _check_fit(instance, limits, rules)
    roots = limits.roots
    if rules.gateways is not None:
        # A site that may be no hop from a gateway is one.
        forced = [site.node for site in sites if site.max_hops == 0 and site.gateway is not False]
        if len(roots := tuple(dict.fromkeys([*roots, *forced]))) > rules.gateways:
            raise NoTreeExists(
                f"{named_nodes(instance, roots)} must be gateways, being roots or having a "
                f"max_hops of 0; the number of gateways must be at least {len(roots)}"
            )
    chosen = (rules.gateways or len(roots)) - len(roots)
    has_own = any(site.max_degree or site.max_hops is not None for site in sites)
    if not (chosen or has_own or rules.root_degree):
        return replace(limits, roots=roots)
    caps = [min(cap or n, n) for cap in (limits.max_degree, rules.root_degree or limits.max_degree)]
    own = ByNode(np.full(n, n, np.int32), np.ones(n, bool), *(np.full(n, c, "i4") for c in caps))
    for site in sites:
        _apply(site, own)
    own.may_be_centre[list(roots)] = True
    general = limits.k, roots, limits.hops, None if caps[0] >= n - 1 else caps[0]
    return NodeLimits(*general, own=own, chosen_roots=chosen, root_degree=rules.root_degree)


def _apply(site: Site, own: ByNode) -> None:
    n, node = len(own.max_depths), site.node
    own.may_be_centre[node] = site.gateway is not False
    if site.max_hops is not None:
        own.max_depths[node] = min(site.max_hops, n)
    if site.max_degree is not None:
        own.max_degrees[node] = own.max_centre_children[node] = min(site.max_degree, n)


def _check_fit(instance: Instance, limits: Limits, rules: Rules) -> None:
    """Refuse the rules that do not go with these limits."""
    if rules.gateways is not None and not len(limits.roots) <= rules.gateways <= instance.n:
        raise NoTreeExists(
            f"the number of gateways must be from {max(1, len(limits.roots))} to {instance.n:,}, "
            f"as it counts any roots, and not {rules.gateways:,}"
        )
    if limits.k is not None and rules.root_degree is not None:
        raise InputError("a root degree needs roots or gateways, with hops, in place of k")
    if limits.k is not None and any(site.max_hops is not None for site in rules.sites or ()):
        raise InputError("a site's max_hops needs roots or gateways, with hops, in place of k")
