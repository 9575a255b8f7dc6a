"""Lower bounds and proofs."""

from dataclasses import dataclass, replace

from bdmst._monitor import Monitor
from bdmst.bounds.centres import COARSE, MEDIUM, CentreBounds
from bdmst.bounds.layered import MEMORY_LIMIT_BYTES, LayeredGraph, bytes_needed
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import mst_in_time
from bdmst.problem.tree import Tree

# Ascents for single centres tighten the bound further, at this many arcs in all.
ARCS_FOR_SINGLE_CENTRES = 5_000_000


@dataclass(frozen=True)
class Bound:
    value: float
    note: str | None = None
    """Why it is weaker than it could be, if it is."""


def memory_note(n: int, limits: Limits, for_proof: bool = False) -> str | None:
    """Why the bound stops at the MST, if the layered graph would not fit."""
    needed = bytes_needed(n, limits.height, for_proof)
    if needed <= MEMORY_LIMIT_BYTES:
        return None
    return (
        f"this is the MST's weight: going further needs {needed / 1e9:,.1f} GB, "
        f"and the limit is {MEMORY_LIMIT_BYTES / 1e9:g} GB"
    )


def lower_bound(instance: Instance, limits: Limits, best: Tree | None, monitor: Monitor) -> Bound:
    """A weight that no tree within the limits is below, given one. It can stop at any time."""
    if (mst := mst_in_time(instance, limits.roots, monitor)) is None:
        return Bound(0.0, "the bound was stopped before even the MST was known")
    if best is None:
        return Bound(mst.weight, "this is the MST's weight: a better bound needs a tree")
    if mst.weight >= best.weight:
        return Bound(best.weight)
    if note := memory_note(instance.n, limits):
        return Bound(mst.weight, note)
    bounds = first_bounds(LayeredGraph(instance, replace(limits, max_degree=None), best), monitor)
    _tighten_worst_centres(bounds, monitor)
    if (value := max(mst.weight, bounds.lower_bound())) >= best.weight:
        return Bound(value)
    if monitor.stopped:
        return Bound(value, "the bound was stopped early; more time may raise it")
    if limits.max_degree is not None:
        return Bound(value, "the bound ignores the maximum degree, which only exact heeds")
    return Bound(value)


def first_bounds(graph: LayeredGraph, monitor: Monitor) -> CentreBounds:
    """An ascent is weak until it is nearly done, so a quick one goes first."""
    bounds = CentreBounds(graph, seed=0)
    for growth in (COARSE, MEDIUM):
        if not monitor.stopped and len(bounds.open_centres()):
            bounds.ascend_for_all(growth, monitor)
    return bounds


def _tighten_worst_centres(bounds: CentreBounds, monitor: Monitor) -> None:
    graph, tried = bounds.graph, set()
    for _ in range(ARCS_FOR_SINGLE_CENTRES // (graph.n**2 * graph.height)):
        worst = bounds.open_centres()[:1].tolist()
        if not worst or worst[0] in tried or monitor.stopped:
            return
        tried.add(worst[0])
        bounds.ascend_for_one(worst[0], graph.arcs_below(bounds.centres[worst[0]]), MEDIUM, monitor)
