"""The limits on a tree's diameter, depth and degree, and the check that a tree meets them."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from bdmst.arguments import whole_number
from bdmst.errors import InputError
from bdmst.problem.arrays import Ints, Mask
from bdmst.problem.instance import Instance, not_an_instance
from bdmst.problem.names import NodeNames
from bdmst.problem.tree import Roots, Tree, longest_path, measure_tree, rooted_at_centre


class ByNode(NamedTuple):
    """Limits as arrays with a value for each node. A cap of n or more stands for none.

    Attributes:
        max_depths: The most edges between the node and the centre or its root.
        may_be_centre: Whether a search may put the node at depth 0.
        max_degrees: The most edges at the node if it lies below depth 0.
        max_centre_children: The most children of the node if it lies at depth 0.
    """

    max_depths: Ints
    may_be_centre: Mask
    max_degrees: Ints
    max_centre_children: Ints

    @property
    def may_relay(self) -> Mask:
        """Whether each node can have both a parent and a child."""
        return self.max_degrees > 1

    def most_children(self, centre: Ints) -> Ints:
        """Return a new array of the most children of each node, with these nodes at depth 0."""
        children = self.max_degrees - 1
        children[centre] = self.max_centre_children[centre]
        return children


@dataclass(frozen=True)
class Limits:
    """The constraints that a tree must meet, as `Result.limits` holds them.

    Either `k` is set, or `hops` is. `max_degree` may go with both. The four fields are public.
    The constructor does not check them, and the methods and properties are internal.

    Attributes:
        k: The most edges on any path in the tree (its diameter), or None if there are roots.
        roots: The positions of the roots that were given, or () if there are none. With several, a
            solution is a forest that has one root in each component.
        hops: The most edges between a node and its root, or None under a bound `k`.
        max_degree: The most edges at any node, or None for no cap.
    """

    k: int | None = None
    roots: Roots = ()
    hops: int | None = None
    max_degree: int | None = None

    @classmethod
    def of(
        cls,
        instance: Instance,
        k: int | None = None,
        roots: Any = None,
        hops: int | None = None,
        max_degree: int | None = None,
        has_gateways: bool = False,
    ) -> Self:
        """Check a user's values, and build the limits from them.

        Args:
            instance: The instance in which the roots are looked up.
            k: The bound on the diameter.
            roots: One label or several, which are compared as text. Unlabelled nodes go by their
                positions.
            hops: The most edges between a node and its root.
            max_degree: The most edges at any node.
            has_gateways: Whether the solver is to choose roots, so that none need be given.

        Returns:
            The limits, with the roots as positions and without repeats.

        Raises:
            InputError: If a value has the wrong type or range, a root is no node, or the values are
                neither `k` alone nor roots with hops.
        """
        roots = _listed_roots(roots)
        check_combination(k is not None, bool(roots), hops is not None, has_gateways)
        return cls(
            None if k is None else whole_number("k", k, 0),
            _positions(instance, roots),
            None if hops is None else whole_number("hops", hops, 0),
            None if max_degree is None else whole_number("the maximum degree", max_degree, 1),
        )

    @property
    def height(self) -> int:
        """The most edges between a node and the centre, which is the roots if there are any."""
        height = self.hops if self.k is None else self.k // 2
        assert height is not None
        return height

    @property
    def has_central_edge(self) -> bool:
        """Whether the centre is two nodes with an edge between them, as it is for odd k."""
        return self.k is not None and self.k % 2 == 1

    @property
    def free_centres(self) -> int:
        """How many nodes a search puts at depth 0: 1 for even k, 2 for odd k, or the gateways."""
        return 0 if self.k is None else 1 + self.k % 2

    @property
    def centres(self) -> int:
        """The number of nodes at depth 0, whether they are chosen or are the roots."""
        return self.free_centres + len(self.roots)

    @property
    def chooses_roots(self) -> bool:
        """Whether a search has gateways to choose."""
        return self.k is None and self.free_centres > 0

    @property
    def is_uniform(self) -> bool:
        """Whether the four fields say everything, so that all nodes but the roots are alike."""
        return True

    @property
    def has_caps(self) -> bool:
        """Whether the degree of any node is limited."""
        return self.max_degree is not None

    @property
    def most_children_of_centre(self) -> int:
        """The most children that the general cap allows a node at depth 0."""
        assert self.max_degree is not None
        return self.max_degree - self.has_central_edge

    def by_node(self, n: int) -> ByNode:
        """Return the limits of each of the instance's `n` nodes."""
        max_depths = np.full(n, min(self.height, n), np.int32)
        max_depths[list(self.roots)] = 0
        max_degrees = np.full(n, min(self.max_degree or n + 1, n + 1), np.int32)
        children = max_degrees - np.int32(self.has_central_edge)
        return ByNode(max_depths, np.ones(n, bool), max_degrees, children)

    def among(self, nodes: Ints) -> Self:
        """Return the limits for the instance whose node i is `nodes[i]`. It has all the roots."""
        by_number = np.argsort(nodes)
        roots = by_number[np.searchsorted(nodes, self.roots, sorter=by_number)]
        return replace(self, roots=tuple(roots.tolist()))

    def clipped(self, n: int) -> Self:
        """Return these limits with `k` or `hops` cut to the most that `n` nodes could need."""
        if self.k is not None:
            return replace(self, k=min(self.k, n - 1))
        return replace(self, hops=min(self.height, n - max(1, self.centres)))

    def simplified(self, n: int) -> "Limits":
        """Return limits that the same trees on `n` nodes meet, and that are easier to search.

        A cap that cannot bind is dropped. If only the cap can bind, node 0 becomes the root, so
        that no centre has to be chosen.
        """
        if self.max_degree is None or self.max_degree >= n - 1:
            return replace(self, max_degree=None)
        if self.k is not None and self.k >= n - 1:
            return Limits(None, (0,), n - 1, self.max_degree)
        return self

    def measured(self, instance: Instance, edges: ArrayLike) -> Tree:
        """Return the `Tree` of `edges`, or raise `InputError` if they do not span the instance."""
        return measure_tree(instance, edges, self.roots)

    def verified(self, instance: Instance, edges: ArrayLike) -> Tree:
        """Return the `Tree` of `edges`, or raise `InputError` if it is none within the limits."""
        tree = self.measured(instance, edges)
        if fault := self.fault(instance, tree):
            raise InputError(fault)
        return tree

    def fault(self, instance: Instance, tree: Tree) -> str | None:
        """Return a message that says which limit the tree breaks and where, or else None."""
        labels = instance.labels
        if self.k is not None and tree.diameter > self.k:
            path = longest_path(instance.n, tree.edges)
            return (
                f"the diameter is {tree.diameter}, more than k = {self.k}: "
                f"see the path from node {labels[path[0]]!r} to node {labels[path[-1]]!r}"
            )
        if self.hops is not None and tree.depth > self.hops:
            node = int(rooted_at_centre(instance.n, tree)[1].argmax())
            return (
                f"node {labels[node]!r} is {tree.depth} hops from its root, more than {self.hops}"
            )
        if self.max_degree is not None and tree.degree > self.max_degree:
            node = int(tree.degrees().argmax())
            return f"node {labels[node]!r} has {tree.degree} edges, more than {self.max_degree}"
        return None

    def __str__(self) -> str:
        """Describe the limits in words that can follow "a tree"."""
        cap = "" if self.max_degree is None else f" and degree at most {self.max_degree}"
        if self.k is not None:
            return f"of diameter at most {self.k}{cap}"
        return f"with at most {self.hops} hop{'s' * (self.hops != 1)} from a root{cap}"


def check_combination(has_k: bool, has_roots: bool, has_hops: bool, has_gateways: bool) -> None:
    """Raise `InputError` unless the limits are k alone, or hops with roots or gateways."""
    if has_gateways:
        if has_k or not has_hops:
            instead = ", in place of k" * has_k
            raise InputError(f"gateways need hops, the most edges from a node to one{instead}")
        return
    if has_k and (has_roots or has_hops):
        raise InputError("give either k, or roots with hops, but not both")
    if has_roots != has_hops:
        raise InputError(
            "roots need hops, the most edges from a node to its root"
            if has_roots
            else "hops need at least one root to be counted from, or a number of gateways"
        )
    if not has_k and not has_roots:
        raise InputError("give a limit: k (-k), or roots with hops (--root and --hops)")


def _listed_roots(roots: Any) -> list[Hashable]:
    if roots is None:
        return []
    # A NumPy array of no dimensions is one value, although its type is iterable.
    is_one = isinstance(roots, str) or getattr(roots, "shape", None) == ()
    return list(roots) if isinstance(roots, Iterable) and not is_one else [roots]


def _positions(instance: Instance, roots: list[Hashable]) -> Roots:
    if not roots:
        return ()
    if not isinstance(instance, Instance):
        raise not_an_instance(instance)
    names, found = NodeNames(instance), []
    for root in map(str, roots):
        if (position := names.find(root)) is None:
            raise InputError(f"the root {root!r} is not a node{names.hint(root, 'a root')}")
        found.append(position)
    return tuple(dict.fromkeys(found))
