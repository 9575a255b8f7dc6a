"""Renumber points in the order of a k-d tree, so that near ones lie near each other in memory."""

from dataclasses import replace

import numpy as np

from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.limits import Limits
from bdmst.problem.neighbours import point_tree


class Renumbering:
    """An `instance` with its points renumbered, and the translation to and from the original.

    Matrices and sparse graphs keep their numbers, because they would have to be copied.
    """

    def __init__(self, instance: Instance) -> None:
        self._originals, points = np.arange(instance.n, dtype=np.int32), None
        if instance.points is not None:
            self._originals = point_tree(instance).order
            points = instance.points[self._originals]
        self.instance = replace(instance, points=points)
        self._numbers = np.empty_like(self._originals)
        self._numbers[self._originals] = np.arange(instance.n)

    def renumbered(self, edges: Edges) -> Edges:
        """Return the original instance's edges in the new numbers."""
        return self._numbers[edges]

    def reordered(self, values: Ints) -> Ints:
        """Return the values of the original instance's nodes in the order of the new numbers."""
        return values[self._originals]

    def limits(self, limits: Limits) -> Limits:
        """Return the limits with their roots in the new numbers."""
        return replace(limits, roots=tuple(self._numbers[list(limits.roots)].tolist()))

    def restored(self, edges: Edges) -> Edges:
        """Return the renumbered instance's edges in the original numbers."""
        return self._originals[edges]


renumbering = once_per_instance(Renumbering)
