"""The pricing of dual values that are held in single precision, with margins for its rounding."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

import numpy as np

from bdmst.bounds._loads import arc_loads
from bdmst.bounds.layered_graph.copy_limits import CopyLimits
from bdmst.bounds.reduced_cost_fixing import MOST_MAGNITUDE, Pricing
from bdmst.bounds.subproblem import LANES, Longs, Singles, Subproblem, zero_rows
from bdmst.problem.arrays import Floats, Ints

# The largest relative error of one operation in single precision, which has 24 significant bits.
SINGLE_ERROR = 2.0**-24
# Dual values are gathered in chunks of this many, to save memory.
DUALS_AT_ONCE = 2**17
# A subproblem keeps its arcs' loads, which saves the next pricing pass, only if they add at most
# this share to the memory of its dual values. The memory budget can then leave them out.
MOST_LOADS_PER_DUAL = 1 / 8


def price(problem: Subproblem, copies: CopyLimits) -> tuple[Subproblem, Pricing]:
    """Return the subproblem, which may now hold its loads, and the pricing of its dual values."""
    arcs, centres, duals = problem.arcs, problem.centres, _made_valid(problem.duals, problem.n)
    loads = arc_loads(duals, arcs.tails, arcs.heads) if problem.loads is None else problem.loads
    if len(loads) <= MOST_LOADS_PER_DUAL * duals.size:
        problem = replace(problem, loads=loads)
    sums = [own.sum(axis=1, dtype=np.int64) for own in centre_duals(duals, centres.ends)]
    pricing = Pricing(
        reduced_costs(arcs.costs, loads, duals.shape[1]),
        centres.costs.astype(np.int64) + np.concatenate(sums),
        lambda wanted: (duals[chunk, : problem.n] for chunk in in_chunks(wanted, problem.n)),
    )
    if problem.degree_duals is not None:
        of_caps = _made_valid_for_caps(problem.degree_duals[: -problem.n], copies)
        pricing = pricing.with_caps(of_caps, problem, copies)
    return problem, pricing


def _made_valid(duals: Singles, n: int) -> Singles:
    """Return a copy that is whole, nowhere negative, and 0 at each terminal's own copies.

    Raising negative values to 0 raises no load. NaN becomes 0, and so does everything if the values
    are too large to add up. Nothing thus rests on the flow relaxation having converged.
    """
    valid, copies = zero_rows(len(duals), n), np.arange(len(duals) - 1)
    np.floor(np.fmax(duals[:-1, :n], 0, out=valid[:-1, :n]), out=valid[:-1, :n])
    valid[copies, copies % n] = 0
    if valid.max(axis=0).sum(dtype=float) >= MOST_MAGNITUDE:
        valid[:] = 0
    return valid


def _made_valid_for_caps(of_caps: Floats, copies: CopyLimits) -> Longs:
    """Return a copy that is whole and nowhere negative, or all 0 if it is too large to add up."""
    valid = np.fmin(np.fmax(of_caps, 0), MOST_MAGNITUDE)
    if valid @ (copies.max_children + 1) >= MOST_MAGNITUDE:
        valid[:] = 0
    return valid.astype(np.int64)


def reduced_costs(costs: Singles, loads: Singles, terms: int) -> Longs:
    """Return each cost less its load, which is raised to cover the rounding of its `terms`."""
    # With m terms in each lane, a term is rounded once as a difference, m - 1 times in its lane,
    # and 4 times as the lanes are added. No term is negative, so the true load is at most the sum
    # over (1 - SINGLE_ERROR)^(m + 4). Another 4 cover the higher orders, for any m up to 8,000.
    # The true load is a whole number, so rounding down keeps the margin.
    roundings = terms // LANES + 8
    most_loads = loads.astype(float) * (1 + roundings * SINGLE_ERROR)
    reduced: Longs = costs.astype(np.int64) - most_loads.astype(np.int64)
    return reduced


def centre_duals(duals: Singles, ends: Ints) -> Iterator[Singles]:
    """Yield each terminal's least dual value among a centre's ends, for a few centres at a time."""
    for chunk in in_chunks(ends, duals.shape[1]):
        yield reduce(np.minimum, (duals[column] for column in chunk.T))


def in_chunks(rows: Ints, width: int) -> list[Ints]:
    """Split an array so that each part's rows of `width` dual values take little memory."""
    return np.array_split(rows, 1 + len(rows) * width // max(DUALS_AT_ONCE, width + 1))
