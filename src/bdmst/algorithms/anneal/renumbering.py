"""Number points so that near ones lie near each other in memory."""

from dataclasses import replace

import numpy as np

from bdmst.encoding._genotype import encoded
from bdmst.problem._traversal import hang
from bdmst.problem.arrays import Edges, Ints
from bdmst.problem.instance import Instance


def depth_first_order(n: int, tree: Edges) -> Ints:
    return encoded(hang(n, tree, 0)[0], 0)[0]


class Renumbering:
    """Along the MST. Other kinds of instance would have to be copied, and stay as they are."""

    def __init__(self, instance: Instance, mst: Edges) -> None:
        self.instance = instance
        self._originals = np.arange(instance.n, dtype=np.int32)
        if instance.points is not None:
            self._originals = depth_first_order(instance.n, mst)
            self.instance = replace(instance, points=instance.points[self._originals])
        self._numbers = np.argsort(self._originals).astype(np.int32)

    def renumbered(self, edges: Edges) -> Edges:
        return self._numbers[edges]

    def restored(self, edges: Edges) -> Edges:
        return self._originals[edges]
