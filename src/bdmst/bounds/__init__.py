"""Lower bounds and proofs. docs/bounds.md explains them."""

from dataclasses import dataclass

from bdmst._monitor import Monitor
from bdmst.bounds.branch_and_bound.search import BranchAndBound
from bdmst.bounds.memory import memory_note, subproblems_that_fit
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.problem.mst import mst_in_time
from bdmst.problem.neighbours import OutOfTime
from bdmst.problem.tree import Tree

# With less time than this for each copy and terminal, flows do not get past the ascents.
SECONDS_PER_DUAL = 3e-6
STOPPED_EARLY = "the bound was stopped early; more time may raise it"


@dataclass(frozen=True)
class Bound:
    value: float
    note: str | None = None
    """Why it is below the tree, if that is known."""
    tree: Tree | None = None
    """The lightest that is known, which the bound may have found."""


def lower_bound(
    instance: Instance,
    limits: Limits,
    best: Tree | None,
    monitor: Monitor,
    threads: int = 1,
    ascents_only: bool = False,
) -> Bound:
    """A weight that no tree within the limits is below, given one. It can stop at any time."""
    if (mst := mst_in_time(instance, limits.roots, monitor)) is None:
        return Bound(0.0, "the bound was stopped before even the MST was known", best)
    if best is None:
        return Bound(mst.weight, "this is the MST's weight: a better bound needs a tree")
    if mst.weight >= best.weight:
        return Bound(best.weight, None, best)
    if note := memory_note(instance, limits):
        return Bound(mst.weight, note, best)
    try:
        proof = BranchAndBound(instance, limits, best, threads, monitor)
    except OutOfTime:
        return Bound(mst.weight, STOPPED_EARLY, best)
    needed = SECONDS_PER_DUAL * instance.n**2 * (limits.height + 1)
    fits = not ascents_only and subproblems_that_fit(instance, limits) > 0
    proof.ascend(monitor, then_close=fits and needed <= monitor.remaining)
    proof.close(monitor)
    note = _note(proof, best, monitor, needed if fits else None)
    return Bound(max(mst.weight, proof.bound), note, proof.graph.incumbent)


def _note(
    proof: BranchAndBound, given: Tree, monitor: Monitor, seconds_needed: float | None
) -> str | None:
    if proof.is_complete:
        is_beaten = proof.graph.incumbent is not given
        return "the bound is the optimum; exact gives a tree of that weight" if is_beaten else None
    if monitor.stopped:
        return STOPPED_EARLY
    if proof.graph.limits.max_degree is not None:
        return "at this size and time limit, the bound ignores the maximum degree"
    if seconds_needed and seconds_needed > monitor.elapsed + monitor.remaining:
        return f"a time limit of over {seconds_needed:.0f} s would let the bound go further"
    return None
