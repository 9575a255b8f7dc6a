"""The node-depth encoding and its operators for Python users, with every argument checked.

This follows section 2 of de Lima, Rothlauf and Delbem (GECCO 2008): initialization (2.1), decoding
(2.2), and the mutations PAO (2.3.1) and CAO (2.3.2). The work is done by `_genotype.pyx` and
`_operators.pyx`, which the evolutionary algorithm also uses.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import index

import numpy as np
from numpy.typing import ArrayLike

from bdmst.arguments import whole_number
from bdmst.encoding import _genotype, _operators
from bdmst.errors import InputError, wrong_type
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.validation import MAX_NODES, node_pairs


@dataclass(frozen=True)
class Genotype:
    """A rooted tree in the node-depth encoding: its nodes in depth-first order, with their depths.

    A node's parent is the nearest node before it whose depth is one less. Both fields may be given
    as any sequences of integers, and are stored as tuples.

    Attributes:
        nodes: Distinct integers, of which the first is the root.
        depths: The number of edges from each node up to the root. The first is 0, and each other
            lies between 1 and the previous depth plus 1.

    Raises:
        InputError: If the nodes or the depths break these rules.
    """

    nodes: Sequence[int]
    depths: Sequence[int]

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", _integers("nodes", self.nodes))
        object.__setattr__(self, "depths", _integers("depths", self.depths))
        if not self.nodes or not len(self.nodes) == len(set(self.nodes)) == len(self.depths):
            raise InputError("a genotype needs distinct nodes and one depth for each")
        if self.depths[0] != 0 or any(not 1 <= b <= a + 1 for a, b in pairwise(self.depths)):
            raise InputError("depths must start at 0, then lie between 1 and the previous plus 1")

    def subtree(self, node: int) -> Sequence[int]:
        """List a node and its descendants.

        Args:
            node: One of `nodes`.

        Returns:
            The nodes of the subtree in the genotype's order, starting with `node`.

        Raises:
            InputError: If the genotype has no such node.
        """
        start = self._position(node)
        stop = start + 1
        while stop < len(self.nodes) and self.depths[stop] > self.depths[start]:
            stop += 1
        return self.nodes[start:stop]

    def _position(self, node: int) -> int:
        try:
            return self.nodes.index(node)
        except (TypeError, ValueError):
            raise InputError(f"the genotype has no node {node!r}") from None

    def _by_position(self) -> tuple[Ints, Ints]:
        return np.arange(len(self.nodes), dtype=np.int32), np.array(self.depths, dtype=np.int32)


def encode(edges: ArrayLike, root: int) -> Genotype:
    """Write a tree in the node-depth encoding, by depth-first search from a root.

    Args:
        edges: The tree's edges, as pairs of integers from 0 to 2**31 - 1. The nodes need not be
            consecutive.
        root: The node at depth 0.

    Returns:
        The genotype in which the children of each node are in ascending order.

    Raises:
        InputError: If an argument has the wrong type, or the edges are no tree that holds `root`.
    """
    pairs = node_pairs(edges, 2**31)
    names = np.union1d(pairs, [whole_number("the root", root, 0)])
    start = int(np.searchsorted(names, root))
    parents, depths = breadth_first_search(
        len(names), np.searchsorted(names, pairs).astype(np.int32), start
    )
    if len(pairs) != len(names) - 1 or depths.min() < 0:
        raise InputError(f"the edges are not a tree that holds the root {root}")
    order, depths = _genotype.encoded(parents, start)
    return Genotype(names[order].tolist(), depths.tolist())


def decode(genotype: Genotype) -> list[tuple[int, int]]:
    """Turn a genotype into the edges of its tree, by the paper's Algorithm 1.

    Args:
        genotype: A tree in the node-depth encoding.

    Returns:
        A (parent, child) pair for each node but the root, in the genotype's order.

    Raises:
        InputError: If `genotype` is not a `Genotype`.
    """
    _check_genotype(genotype)
    nodes = genotype.nodes
    return [(nodes[a], nodes[b]) for a, b in _genotype.decoded(*genotype._by_position())]


def pao(genotype: Genotype, p: int, a: int) -> Genotype:
    """Apply the Preserve Ancestor Operator (PAO): move the subtree of p to below a.

    The edge from p to its parent is replaced by the edge from p to a.

    Args:
        genotype: The parent tree, which is not changed.
        p: The pruned node, which stays the root of its subtree. It cannot be the tree's root.
        a: The adjacent node, which lies outside p's subtree.

    Returns:
        The child, in which the subtree directly follows a.

    Raises:
        InputError: If `genotype` is not a `Genotype`, p or a is no node of it, or a lies in p's
            subtree.
    """
    return cao(genotype, p, p, a)


def cao(genotype: Genotype, p: int, r: int, a: int) -> Genotype:
    """Apply the Change Ancestor Operator (CAO): root the subtree of p at r, and move it to below a.

    The edge from p to its parent is replaced by the edge from r to a.

    Args:
        genotype: The parent tree, which is not changed.
        p: The pruned node. It cannot be the tree's root.
        r: The new root, which lies in p's subtree. With r = p this is PAO.
        a: The adjacent node, which lies outside p's subtree.

    Returns:
        The child, in which the subtree directly follows a.

    Raises:
        InputError: If `genotype` is not a `Genotype`, p, r or a is no node of it, r lies outside
            p's subtree, or a lies in it.
    """
    _check_genotype(genotype)
    positions = [genotype._position(node) for node in (p, r, a)]
    subtree = genotype.subtree(p)
    if r not in subtree:
        raise InputError(f"r = {r} must lie inside the subtree of p = {p}")
    if a in subtree:
        raise InputError(f"a = {a} must lie outside the subtree of p = {p}")
    order, depths = _operators.mutated(*genotype._by_position(), *positions)
    return Genotype([genotype.nodes[position] for position in order], depths.tolist())


def random_node_depth(n: int, seed: int) -> Genotype:
    """Draw a tree by the encoding's own initialization, which favours shallow trees.

    The paper's algorithm EANR starts from such trees. Node 0 is the root, the others follow in
    random order, and each depth is uniform from 1 to the previous depth plus 1.

    Args:
        n: The number of nodes, from 1 to 1,000,000.
        seed: A whole number from 0 to 2**64 - 1. The same seed gives the same tree.

    Returns:
        A genotype on the nodes 0 to n - 1.

    Raises:
        InputError: If `n` or `seed` is not a whole number in its range.
    """
    return _random_genotype(n, seed, pruefer=False)


def random_pruefer(n: int, seed: int) -> Genotype:
    """Draw a tree uniformly from all trees on n nodes, by decoding a random Prüfer number.

    The paper's algorithm EANP starts from such trees.

    Args:
        n: The number of nodes, from 1 to 1,000,000.
        seed: A whole number from 0 to 2**64 - 1. The same seed gives the same tree.

    Returns:
        A genotype on the nodes 0 to n - 1, rooted at 0.

    Raises:
        InputError: If `n` or `seed` is not a whole number in its range.
    """
    return _random_genotype(n, seed, pruefer=True)


def _integers(name: str, values: Sequence[int]) -> tuple[int, ...]:
    try:
        return tuple(map(index, values))
    except TypeError:
        raise wrong_type(name, "a sequence of integers", values) from None


def _check_genotype(genotype: object) -> None:
    if not isinstance(genotype, Genotype):
        raise wrong_type("genotype", "a Genotype, such as encode returns", genotype)


def _random_genotype(n: int, seed: int, pruefer: bool) -> Genotype:
    nodes, depths = _genotype.initialized(
        whole_number("n", n, 1, MAX_NODES), pruefer, whole_number("seed", seed, 0, 2**64 - 1)
    )
    return Genotype(nodes.tolist(), depths.tolist())
