"""What any prices prove: a bound for each centre, and arcs that no better tree can use."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from bdmst.bounds.flow_relaxation._coordinate_descent import charges
from bdmst.bounds.layered_graph.graph import LayeredGraph
from bdmst.bounds.subproblem import LANES, Arcs, Centres, Singles, Subproblem
from bdmst.problem.arrays import Floats, Ints

# The relative error of one operation in single precision, and of any sum here in double.
SINGLE_ERROR, DOUBLE_ERROR = 2.0**-24, 2.0**-40
PRICES_AT_ONCE = 2**17
MOST_CENTRES_FOR_LINKS = 200


class Slacks(NamedTuple):
    """The lower, the likelier to carry flow."""

    arcs: Floats
    centres: Floats


def tightened(problem: Subproblem, graph: LayeredGraph) -> tuple[Subproblem, Slacks]:
    """Without what its prices rule out.

    Each node outside the centre pays for one arc, so its least reduced cost adds to the bound.
    """
    n, prices, centres = graph.n, problem.prices, problem.centres
    arcs = _without_detours(problem.arcs, centres, graph)
    reduced, nodes = reduced_costs(prices, arcs), arcs.heads % n
    least = np.full(n, 2 * graph.best_cost)
    np.minimum.at(least, nodes, reduced)
    paid = centres.costs + paid_to_reach(prices, centres.ends)
    error = DOUBLE_ERROR * (np.abs(least).sum() + np.abs(prices[:n]).max(axis=0).sum(dtype=float))
    values = paid + least.sum() - least[centres.ends].sum(axis=1) - error
    if not np.isfinite(values).all():
        raise FloatingPointError("bug: the prices of a bound have overflowed")
    centres = centres._replace(bounds=np.maximum(centres.bounds, values))
    is_open = centres.bounds <= graph.cutoff
    to_copies = bounds_at_centres(len(prices), centres.ends[is_open], values[is_open])
    through = reduced - least[nodes]
    for layer in pairwise(np.searchsorted(arcs.heads, n * np.arange(1, graph.height + 2))):
        extend_paths(to_copies, arcs.only(slice(*layer)), through[slice(*layer)])
    is_left = through <= graph.cutoff
    problem = replace(problem, centres=centres.only(is_open), arcs=arcs.only(is_left))
    return problem, Slacks(reduced[is_left] / np.maximum(problem.arcs.costs, 1), paid[is_open])


def reduced_costs(prices: Singles, arcs: Arcs) -> Floats:
    """Never too high: each charge is raised by the most that its sum can have lost."""
    operations = prices.shape[1] // LANES + 8
    paid = charges(prices, arcs.tails, arcs.heads).astype(float)
    reduced: Floats = arcs.costs - paid * (1 + operations * SINGLE_ERROR)
    return reduced


def paid_to_reach(prices: Singles, ends: Ints) -> Floats:
    """By centre, for all terminals together."""
    return np.concatenate([own.sum(axis=1, dtype=float) for own in centre_prices(prices, ends)])


def centre_prices(prices: Singles, ends: Ints) -> Iterator[Singles]:
    """A few centres at a time: each terminal's price at the cheapest end."""
    for part in np.array_split(ends, 1 + len(ends) * prices.shape[1] // PRICES_AT_ONCE):
        yield reduce(np.minimum, (prices[column] for column in part.T))


def bounds_at_centres(copies: int, ends: Ints, values: Floats) -> Floats:
    """By copy: a bound on the trees that use it, which is filled in for depth 0."""
    bounds = np.full(copies, np.inf)
    np.minimum.at(bounds, ends.ravel(), np.repeat(values, ends.shape[1]))
    return bounds


def extend_paths(to_copies: Floats, layer: Arcs, through: Floats) -> None:
    """A tree costs at least its centre's bound plus the reduced costs along any of its paths.

    So turn `through` from the arcs' reduced costs into bounds, and fill in those of their heads.
    """
    through += to_copies[layer.tails]
    np.minimum.at(to_copies, layer.heads, through)


def _without_detours(arcs: Arcs, centres: Centres, graph: LayeredGraph) -> Arcs:
    """Unless a cap may fill the centre, a best tree has no arc dearer than a link to it."""
    if graph.limits.max_degree is not None or len(centres.ends) > MOST_CENTRES_FOR_LINKS:
        return arcs
    n, (nodes, places) = graph.n, np.unique(centres.ends, return_inverse=True)
    pairs = np.column_stack([np.repeat(nodes, n), np.tile(np.arange(n), len(nodes))])
    links = graph.edge_costs(pairs).reshape(len(nodes), n)
    links[np.arange(len(nodes)), nodes] = -1
    dearest = links[places.reshape(centres.ends.shape)].min(axis=1).max(axis=0, initial=-1)
    return arcs.only(arcs.costs <= dearest[arcs.heads % n])
