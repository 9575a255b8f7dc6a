"""Number points so that near ones lie near each other in memory."""

from dataclasses import replace

import numpy as np

from bdmst.problem.arrays import Edges
from bdmst.problem.instance import Instance, once_per_instance
from bdmst.problem.limits import Limits
from bdmst.problem.neighbours import point_tree


class Renumbering:
    """Other kinds of instance would have to be copied, and keep their numbers."""

    def __init__(self, instance: Instance) -> None:
        self._originals, points = np.arange(instance.n, dtype=np.int32), None
        if instance.points is not None:
            self._originals = point_tree(instance).order
            points = instance.points[self._originals]
        self.instance = replace(instance, points=points)
        self._numbers = np.empty_like(self._originals)
        self._numbers[self._originals] = np.arange(instance.n)

    def renumbered(self, edges: Edges) -> Edges:
        return self._numbers[edges]

    def limits(self, limits: Limits) -> Limits:
        return replace(limits, roots=tuple(self._numbers[list(limits.roots)].tolist()))

    def restored(self, edges: Edges) -> Edges:
        return self._originals[edges]


renumbering = once_per_instance(Renumbering)
