"""What a tree encoding has to do."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bdmst.problem.instance import Instance


class Encoding(ABC):
    """A way to write down spanning trees of the nodes 0 .. n - 1. A genotype may be any object."""

    max_nodes: ClassVar[int] = 100
    """Larger instances are refused. At this size, plain Python takes minutes for a run."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.n = instance.n

    @abstractmethod
    def draw(self, random: np.random.Generator) -> Any:
        """A random genotype."""

    @abstractmethod
    def decode(self, genotype: Any) -> ArrayLike:
        """The n - 1 edges of the genotype's tree, as pairs of nodes."""

    @abstractmethod
    def mutate(self, genotype: Any, random: np.random.Generator) -> Any:
        """The genotype after one random change."""
