"""The encoding and its operators, with every argument checked."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import index

import numpy as np
from numpy.typing import ArrayLike

from bdmst.arguments import whole_number
from bdmst.encoding import _genotype, _operators
from bdmst.errors import InputError
from bdmst.problem._traversal import breadth_first_search
from bdmst.problem.arrays import Ints
from bdmst.problem.validation import MAX_NODES, node_pairs


@dataclass(frozen=True)
class Genotype:
    """Distinct integer nodes in depth-first order, and the depth of each."""

    nodes: Sequence[int]
    depths: Sequence[int]

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", tuple(map(index, self.nodes)))
        object.__setattr__(self, "depths", tuple(map(index, self.depths)))
        if not self.nodes or not len(self.nodes) == len(set(self.nodes)) == len(self.depths):
            raise InputError("a genotype needs distinct nodes and one depth for each")
        if self.depths[0] != 0 or any(not 1 <= b <= a + 1 for a, b in pairwise(self.depths)):
            raise InputError("depths must start at 0, then lie between 1 and the previous plus 1")

    def subtree(self, node: int) -> Sequence[int]:
        """The node and its descendants."""
        start = self._position(node)
        stop = start + 1
        while stop < len(self.nodes) and self.depths[stop] > self.depths[start]:
            stop += 1
        return self.nodes[start:stop]

    def _position(self, node: int) -> int:
        if node not in self.nodes:
            raise InputError(f"the genotype has no node {node!r}")
        return self.nodes.index(node)

    def _by_position(self) -> tuple[Ints, Ints]:
        return np.arange(len(self.nodes), dtype=np.int32), np.array(self.depths, dtype=np.int32)


def encode(edges: ArrayLike, root: int) -> Genotype:
    """The genotype of a tree on integer nodes, visiting children in ascending order."""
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
    """The (parent, child) edges, in the order of the genotype."""
    nodes = genotype.nodes
    return [(nodes[a], nodes[b]) for a, b in _genotype.decoded(*genotype._by_position())]


def pao(genotype: Genotype, p: int, a: int) -> Genotype:
    """Preserve Ancestor Operator: hang the subtree of node p below node a."""
    return cao(genotype, p, p, a)


def cao(genotype: Genotype, p: int, r: int, a: int) -> Genotype:
    """Change Ancestor Operator: hang the subtree of node p below node a, by its node r."""
    positions = [genotype._position(node) for node in (p, r, a)]
    subtree = genotype.subtree(p)
    if r not in subtree or a in subtree:
        raise InputError(f"r = {r} must lie inside the subtree of p = {p}, and a = {a} outside it")
    order, depths = _operators.mutated(*genotype._by_position(), *positions)
    return Genotype([genotype.nodes[position] for position in order], depths.tolist())


def random_node_depth(n: int, seed: int) -> Genotype:
    """A tree on 0 .. n - 1 from the encoding's own initializer, which favours shallow trees."""
    return _random_genotype(n, seed, pruefer=False)


def random_pruefer(n: int, seed: int) -> Genotype:
    """A tree drawn uniformly from all trees on 0 .. n - 1, rooted at 0."""
    return _random_genotype(n, seed, pruefer=True)


def _random_genotype(n: int, seed: int, pruefer: bool) -> Genotype:
    nodes, depths = _genotype.initialized(
        whole_number("n", n, 1, MAX_NODES), pruefer, whole_number("seed", seed, 0, 2**64 - 1)
    )
    return Genotype(nodes.tolist(), depths.tolist())
