"""How far the bound can go within its memory."""

from bdmst.bounds.layered_graph.blocks import BLOCK
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

LIMIT_BYTES = 1_600_000_000
BYTES_FOR_OPEN_PARTS = 600_000_000
# An ascent's fixed arrays and the first few blocks of arcs.
BYTES_PER_COPY = 300
# With less than this, an ascent on all pairs of nodes cannot store the arcs that it needs.
AMPLE_BYTES_PER_COPY = 3500
BYTES_PER_LISTED_BLOCK = 16
# A proof holds prices, potentials, flows and arcs, each about a number for a copy and a terminal.
BYTES_PER_PRICE = 60


def bytes_for_ascents(instance: Instance) -> int:
    """For all that run at one time."""
    graph, n = instance.graph, instance.n
    listed = n * n // BLOCK if graph is None else len(graph.weights)
    return LIMIT_BYTES - BYTES_PER_LISTED_BLOCK * listed


def ascents_that_fit(instance: Instance, limits: Limits) -> int:
    """At one time, without starving each other. With none, the bound is the MST."""
    most = max(0, bytes_for_ascents(instance) // _bytes_for_an_ascent(instance, limits))
    if instance.graph is not None:
        return most
    return min(most, max(1, most * BYTES_PER_COPY // AMPLE_BYTES_PER_COPY))


def stints_that_fit(instance: Instance, limits: Limits) -> int:
    """At one time. With none, the bound ends with the ascents."""
    return LIMIT_BYTES // _bytes_for_a_stint(instance, limits)


def memory_note(instance: Instance, limits: Limits, for_proof: bool = False) -> str | None:
    """Why the bound stops at the MST, or `for_proof` at the ascents, if it has to."""
    if not ascents_that_fit(instance, limits):
        needed = LIMIT_BYTES - bytes_for_ascents(instance) + _bytes_for_an_ascent(instance, limits)
        subject = "this is the MST's weight: going further"
    elif for_proof and not stints_that_fit(instance, limits):
        subject, needed = "a proof", _bytes_for_a_stint(instance, limits)
    else:
        return None
    return f"{subject} needs {needed / 1e9:,.1f} GB, and the limit is {LIMIT_BYTES / 1e9:g} GB"


def _bytes_for_an_ascent(instance: Instance, limits: Limits) -> int:
    return BYTES_PER_COPY * instance.n * max(limits.height, 1)


def _bytes_for_a_stint(instance: Instance, limits: Limits) -> int:
    return BYTES_PER_PRICE * instance.n**2 * (limits.height + 1)
