"""The steps of a sweep: which argument rises, through which values, and from which trees."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from bdmst.arguments import positive_number, whole_number
from bdmst.errors import InputError
from bdmst.problem.arrays import Edges
from bdmst.problem.request import Request
from bdmst.problem.tree import Tree, rooted_at_centre

SWEEPABLE = ("k", "hops", "gateways", "max_length")


def ranges_of(arguments: Mapping[str, Any]) -> dict[str, Sequence[Any]]:
    """Return the ascending values of each argument that is given and could be swept."""
    given = (name for name in SWEEPABLE if arguments.get(name) is not None)
    return {name: _ascending(name, arguments[name]) for name in given}


def _ascending(name: str, values: Any) -> Sequence[Any]:
    least = int(name in ("gateways", "max_length"))
    if not (isinstance(values, range) and values.step > 0 and values.start >= least):
        if isinstance(values, str) or not isinstance(values, Iterable):
            values = [values]
        if name == "max_length":
            values = sorted({positive_number("the maximum length", value) for value in values})
        else:
            values = sorted({whole_number(name, value, least) for value in values})
    if not values:
        raise InputError(f"there is no {name} to sweep over")
    ascending: Sequence[Any] = values
    return ascending


def swept_name(ranges: Mapping[str, Sequence[Any]]) -> str:
    """Return the one argument that has several values, or else k or hops."""
    several = [name for name, values in ranges.items() if values[1:]]
    if several[1:]:
        raise InputError(f"a sweep takes one range, but there is one for {' and '.join(several)}")
    return [*several, *ranges][0]


def steps_of(name: str, values: Sequence[Any], n: int, roots: int) -> Iterator[Any]:
    """Yield the values, ending with the first that is as loose as n nodes allow."""
    loosest = {"gateways": n, "max_length": np.inf}.get(name, n - max(1, roots))
    for value in values:
        yield min(value, loosest)
        if value >= loosest:
            return


def start_from(tree: Tree, request: Request) -> Edges | None:
    """Return the last step's tree as a start for this one, or None if it does not fit.

    For each further gateway, it loses the heaviest edge above a node that may be one.
    """
    edges, instance = tree.edges, request.instance
    if (more := (request.rules.gateways or len(tree.roots)) - len(tree.roots)) > 0:
        parents = rooted_at_centre(instance.n, tree)[0]
        children = np.where(parents[edges[:, 0]] == edges[:, 1], *edges.T)
        barred = request.rules.barred_gateways
        edges = edges[np.lexsort((-tree.edge_weights(instance), np.isin(children, barred)))[more:]]
    with suppress(InputError):
        return request.verified(edges).edges
    return None
