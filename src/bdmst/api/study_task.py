"""The argument that the study passes to a user's own search function."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bdmst.problem.instance import Instance


@dataclass(frozen=True)
class StudyTask:
    """One run that `bdmst study` asks of your function.

    The function returns the edges of a tree as pairs of positions from 0, or yields ever better
    trees.

    Attributes:
        instance: The instance to solve. `instance.dense()` gives its weight matrix.
        k: The most edges on any path, at most n - 1; or None if the instance has roots.
        roots: The positions of the roots. It is empty unless the instance's entry names some.
        hops: The most edges between a node and its root, or None if there are no roots.
        max_degree: The most edges at any node, or None.
        seed: A number from 0 to 2**31 - 1, from which to take all chance.
        time_limit: The seconds that the run may take, counted from the call.
        parameters: The `parameters` of the algorithm's entry in the configuration.
    """

    instance: Instance
    k: int | None
    roots: tuple[int, ...]
    hops: int | None
    max_degree: int | None
    seed: int
    time_limit: float
    parameters: Mapping[str, Any]
