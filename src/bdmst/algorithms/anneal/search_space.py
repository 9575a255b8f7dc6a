"""The instance and limits in the form in which the annealer searches them.

Points are renumbered in the order of a k-d tree, so that near ones lie near each other in memory.
Matrices and sparse graphs keep their numbers, because they would have to be copied.

Under a planner's rules even a first tree can be hard to find. So a link that the rules forbid, or a
node that finds no parent, costs a penalty, and a result counts only if it pays none.
"""

from dataclasses import replace

import numpy as np

from bdmst.algorithms.level_encoding.levels import LevelConstraints, Start, edges_with_centre
from bdmst.errors import InputError
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.limits import Limits
from bdmst.problem.links import among, greatest_weight
from bdmst.problem.neighbours import point_tree
from bdmst.problem.tree import Tree


class SearchSpace:
    """The annealer's problem, and the translation to and from the given one.

    Attributes:
        links: The renumbered instance.
        instance: The same, in which an edge that restricted points lack weighs its penalty.
        limits: The renumbered limits.
    """

    def __init__(self, instance: Instance, limits: Limits) -> None:
        self._given, self._given_limits = instance, limits
        self.links, self._originals = _renumbered(instance)
        self.instance = _with_penalties(self.links)
        self.limits = limits.among(self._originals)
        self._numbers = np.empty_like(self._originals)
        self._numbers[self._originals] = np.arange(instance.n)

    def constraints(self) -> LevelConstraints:
        """Return the constraints on the levels, which allow orphans under a planner's rules."""
        is_plain = self.limits.is_uniform and self._given.restrictions is None
        orphan_weight = np.inf if is_plain else _penalty(self._given)
        return LevelConstraints.of(self.instance.n, self.limits, orphan_weight)

    def renumbered(self, tree: Tree) -> Tree:
        """Return a tree of the given instance in the new numbers."""
        roots = tuple(self._numbers[list(tree.roots)].tolist())
        return replace(tree, edges=self._numbers[tree.edges], roots=roots)

    def start_of(self, tree: Tree) -> Start:
        """Return the start for a tree of the given instance."""
        own = self.renumbered(tree)
        return Start.of_tree(self.instance.n, own.edges, self.limits, own.roots)

    def reordered(self, values: Ints) -> Ints:
        """Return the values of the given instance's nodes in the order of the new numbers."""
        return values.take(self._originals)

    def edges_of(self, parents: Ints) -> Edges | None:
        """Return a result's edges in the given instance, or None if they break a rule."""
        if parents.max() == len(parents):
            return None
        edges = self._originals[edges_with_centre(parents, self.limits)]
        if self._given.lacks_edges or not self.limits.is_uniform:
            try:
                self._given_limits.verified(self._given, edges)
            except InputError:
                return None
        return edges


@once_per_instance
def _renumbered(instance: Instance) -> tuple[Instance, Ints]:
    if instance.points is None:
        return replace(instance), np.arange(instance.n, dtype=np.int32)
    originals = point_tree(instance).order
    return among(instance, originals), originals


@once_per_instance
def _with_penalties(instance: Instance) -> Instance:
    if instance.restrictions is None:
        return replace(instance)
    restrictions = instance.restrictions._replace(penalty=_penalty(instance))
    return replace(instance, restrictions=restrictions)


@once_per_instance
def _penalty(instance: Instance) -> float:
    """Return more than any tree weighs, so that no tree that pays it beats one that does not."""
    return instance.n * (greatest_weight(instance) or 1.0)
