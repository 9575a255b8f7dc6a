"""The memory budget, which decides how many ascents and subproblems run at once, if any."""

from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

LIMIT_BYTES = 1_600_000_000
# When the open subproblems hold more than this, the search goes depth first. It is no hard limit.
BYTES_FOR_OPEN_SUBPROBLEMS = 600_000_000
# An ascent needs this much for its fixed arrays and the first few blocks of arcs.
BYTES_PER_COPY = 300
# With less than this, an ascent on all pairs of nodes cannot store the arcs that it needs.
AMPLE_BYTES_PER_COPY = 3500
BYTES_PER_LISTED_BLOCK = 16
# The peak for each dual value of a subproblem in work, with its estimates, flows and arcs.
BYTES_PER_DUAL = 60


def dual_count(instance: Instance, limits: Limits) -> int:
    """Return the number of dual values, of which there is one for each copy and terminal."""
    return instance.n**2 * (limits.height + 1)


def bytes_for_ascents(instance: Instance) -> int:
    """Return the memory that the neighbour lists leave for all ascents that run at once."""
    graph, n = instance.graph, instance.n
    listed = n * n // BLOCK if graph is None else len(graph.weights)
    return LIMIT_BYTES - BYTES_PER_LISTED_BLOCK * listed


def ascents_that_fit(instance: Instance, limits: Limits) -> int:
    """Return how many ascents can run at once with enough memory each. At 0, the MST must do."""
    most = max(0, bytes_for_ascents(instance) // _bytes_for_an_ascent(instance, limits))
    if instance.graph is not None:
        return most
    return min(most, max(1, most * BYTES_PER_COPY // AMPLE_BYTES_PER_COPY))


def subproblems_that_fit(instance: Instance, limits: Limits) -> int:
    """Return how many subproblems can be processed at once. At 0, the ascents give the bound."""
    return LIMIT_BYTES // _bytes_for_a_subproblem(instance, limits)


def memory_note(
    instance: Instance, limits: Limits, for_proof: bool = False, for_certificate: bool = False
) -> str | None:
    """Return a note for the user if the memory allows no dual ascent, and otherwise None.

    With `for_proof` or `for_certificate`, there is also a note if it allows no branch and bound.
    """
    if for_certificate and not subproblems_that_fit(instance, limits):
        subject = "this is the MST's weight: a certificate for more"
        needed = _bytes_for_a_subproblem(instance, limits)
    elif not ascents_that_fit(instance, limits):
        needed = LIMIT_BYTES - bytes_for_ascents(instance) + _bytes_for_an_ascent(instance, limits)
        subject = "this is the MST's weight: going further"
    elif for_proof and not subproblems_that_fit(instance, limits):
        subject, needed = "a proof", _bytes_for_a_subproblem(instance, limits)
    else:
        return None
    return f"{subject} needs {needed / 1e9:,.1f} GB, and the limit is {LIMIT_BYTES / 1e9:g} GB"


def _bytes_for_an_ascent(instance: Instance, limits: Limits) -> int:
    return BYTES_PER_COPY * instance.n * max(limits.height, 1)


def _bytes_for_a_subproblem(instance: Instance, limits: Limits) -> int:
    return BYTES_PER_DUAL * dual_count(instance, limits)
