"""`bdmst.check`, which verifies and weighs anyone's tree."""

from dataclasses import dataclass
from typing import Any

from bdmst.api.given_rules import checked_arguments
from bdmst.api.given_trees import edges_of
from bdmst.errors import InputError
from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.request import Request
from bdmst.problem.tree import Tree


@dataclass(frozen=True)
class Check:
    """The verdict of `check`. It is true if the tree is valid, and prints as one line.

    Attributes:
        limits: The limits that the tree was held to.
        tree: The tree with its weight, diameter, depth and degree, even if it breaks a limit; or
            None if the edges do not span the instance.
        fault: The first thing that is wrong with the tree, or None if it is valid.
    """

    limits: Limits
    tree: Tree | None
    fault: str | None

    @property
    def valid(self) -> bool:
        """Whether the edges span the instance and keep to every limit."""
        return self.fault is None

    @property
    def weight(self) -> float | None:
        """The sum of the instance's weights for the edges, or None if they do not span it."""
        return self.tree.weight if self.tree else None

    @property
    def diameter(self) -> int | None:
        """The most edges on any path, or None if the edges do not span the instance."""
        return self.tree.diameter if self.tree else None

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        if self.tree is None or self.fault is not None:
            return on_one_line(f"invalid: {self.fault}")
        reach = f"hops {self.tree.depth}" if self.limits.k is None else f"diameter {self.diameter}"
        degree = "" if self.limits.max_degree is None else f", degree {self.tree.degree}"
        return f"valid: weight {self.weight:.10g}, {reach}{degree}"

    def __repr__(self) -> str:
        return f"<Check {self}>"


def check(
    instance: Instance | Any,
    tree: Any,
    k: int | None = None,
    *,
    roots: Any = None,
    hops: int | None = None,
    max_degree: int | None = None,
    **rules: Any,
) -> Check:
    """Verify that a tree spans an instance within the limits, and weigh it.

    The weights are taken from the instance, never from the tree's own file or table.

    Args:
        instance: An `Instance`, or anything that `load` takes.
        tree: A `Result`, the name of a tree file, a DataFrame with the columns `source` and
            `target`, a NetworkX graph, `Result.named_edges`, or plain pairs of nodes. Plain pairs
            of whole numbers are positions, unless only as labels they give edges of the instance.
        k: The most edges on any path.
        roots: In place of `k`: one label or several, or positions where nodes have no labels.
        hops: With `roots`: the most edges between a node and its root.
        max_degree: The most edges at any node.
        **rules: The arguments of `solve` from `max_length` to `drop_unreachable`. With `gateways`,
            the tree is valid if each of its parts has a node that can be its gateway.

    Returns:
        The verdict. An invalid tree raises nothing, so test the verdict: `assert check(...)`.

    Raises:
        InputError: If the instance, the tree or the limits cannot be understood, as when the tree
            names a node that the instance lacks.

    Warns:
        UserWarning: If pairs of whole numbers could be positions or labels, and the two differ.
    """
    instance, limits, checked = checked_arguments(instance, k, roots, hops, max_degree, **rules)
    request, edges = Request(instance, limits, checked), edges_of(tree, instance)
    try:
        return Check(limits, *request.judged(edges))
    except InputError as fault:
        return Check(limits, None, str(fault))
