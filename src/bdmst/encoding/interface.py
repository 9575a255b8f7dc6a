"""The interface that every tree encoding implements."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from bdmst.problem.instance import Instance, not_an_instance


class Encoding(ABC):
    """A way to write the spanning trees of the nodes 0 to n - 1 as genotypes, and to mutate them.

    To add an encoding, subclass this and define `draw`, `decode` and `mutate`. A genotype may be
    any object but None.

    Attributes:
        instance: The instance whose trees are encoded.
        n: The number of its nodes.
        max_nodes: The largest n that `encoding_named` and the algorithms accept. A subclass may
            raise it; the default of 100 suits plain Python, which is slow.
        takes_sparse_graphs: Whether the instance may lack edges, which `instance.graph` then lists.
            A subclass that sets it must keep every tree within that graph.
    """

    max_nodes: ClassVar[int] = 100
    takes_sparse_graphs: ClassVar[bool] = False

    def __init__(self, instance: Instance) -> None:
        """Make the encoding for one instance.

        Args:
            instance: The instance whose trees are encoded.

        Raises:
            InputError: If `instance` is no instance.
        """
        if not hasattr(instance, "n"):
            raise not_an_instance(instance)
        self.instance = instance
        self.n = instance.n

    @abstractmethod
    def draw(self, random: np.random.Generator) -> Any:
        """Draw a random genotype.

        Args:
            random: The generator from which all random choices must come, so that a seed repeats a
                run.

        Returns:
            A new genotype.
        """

    @abstractmethod
    def decode(self, genotype: Any) -> ArrayLike:
        """Decode a genotype to its spanning tree.

        Args:
            genotype: A genotype from `draw` or `mutate`. It must not be changed.

        Returns:
            The n - 1 edges, as pairs of node positions.
        """

    @abstractmethod
    def mutate(self, genotype: Any, random: np.random.Generator) -> Any:
        """Make one random change to a genotype.

        Args:
            genotype: The parent. The algorithms pass a copy, so a subclass may change it in place.
                The built-in encodings leave it unchanged.
            random: The generator from which all random choices must come.

        Returns:
            The child's genotype.
        """
