"""The entry point for one instance."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from numpy.typing import ArrayLike

from bdmst.algorithms import DEFAULT_ALGORITHM
from bdmst.arguments import positive_number, whole_number
from bdmst.bounds import lower_bound
from bdmst.bounds.memory import memory_note
from bdmst.formats import load
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.result import Result, Run
from bdmst.seeded_runs import Search
from bdmst.worker_threads import POLL_SECONDS, Progress, Supervisor

MAX_RUNS = 100_000
BOUND_SECONDS = 60.0
# A run that takes this share longer than its time limit says so.
TOLERATED_DELAY = 0.1


def solve(
    instance: Instance | Any,
    k: int | None = None,
    *,
    roots: Any = None,
    hops: int | None = None,
    max_degree: int | None = None,
    algorithm: str = DEFAULT_ALGORITHM,
    runs: int = 1,
    seed: int = 1,
    threads: int = 1,
    time_limit: float | None = None,
    start: ArrayLike | None = None,
    parameters: Mapping[str, Any] | None = None,
    bound: bool = False,
    bound_time_limit: float = BOUND_SECONDS,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a light spanning tree whose diameter is at most `k` edges, or one around roots.

    Args:
        instance: An `Instance`, or anything that `load` takes.
        k: The bound. Above n - 1 it means n - 1.
        roots: In place of `k`: names of nodes, or positions from 0 where nodes have no names.
            With several, the result is a forest that has one of them in each part.
        hops: The most edges between a node and its root.
        max_degree: The most edges at any node.
        algorithm: A name from docs/algorithms.md.
        runs: Independent runs; the result is the best of them.
        seed: Without a time limit, the same arguments give the same tree.
        threads: Threads to use.
        time_limit: Seconds per run.
        start: The edges of a tree within the limits to improve, as pairs of node positions.
        parameters: Values for the algorithm's parameters, by name.
        bound: Whether to prove a lower bound after the search.
        bound_time_limit: Seconds that the bound may take.
        progress: Called about ten times a second, in the caller's thread.

    Ctrl-C ends the search, and the result holds the best tree so far with `interrupted` set.
    """
    if not isinstance(instance, Instance):
        instance = load(instance, disconnected=roots is not None)
    limits = Limits.of(instance, k, roots, hops, max_degree)
    search = Search(
        instance, limits, algorithm, seed, parameters=parameters, threads=threads, start=start
    )
    numbers = range(1, whole_number("runs", runs, 1, MAX_RUNS) + 1)
    if time_limit is not None:
        positive_number("the time limit", time_limit)
    positive_number("the bound's time limit", bound_time_limit)

    supervisor = Supervisor(progress)
    finished = supervisor.perform(
        "search",
        [partial(search.run, number) for number in numbers],
        time_limit,
        workers=1 if search.algorithm.uses_threads else threads,
    )
    proven = [run.lower_bound for run in finished if run.lower_bound is not None]
    if inf in proven:
        raise NoTreeExists(f"this graph has no spanning tree {search.limits}; exact has proven it")
    result = Result(
        instance,
        search.limits.k,
        algorithm,
        search.seed,
        tuple(finished),
        max(proven, default=None),
        limits=search.limits,
        time_note=_time_note(finished, time_limit),
    )
    searched = search.limits.simplified(instance.n)
    if proven and not result.optimal:
        result = replace(result, bound_note=memory_note(instance, searched, for_proof=True))
    if bound and result.lower_bound is None:
        job = partial(lower_bound, instance, searched, result.best.tree, threads=search.threads)
        [found] = supervisor.perform("bound", [job], bound_time_limit)
        result = replace(result, lower_bound=found.value, bound_note=found.note)
    return replace(result, interrupted=supervisor.interrupted)


def _time_note(runs: Sequence[Run], time_limit: float | None) -> str | None:
    longest = max((run.seconds for run in runs if run.feasible), default=0)
    if time_limit is None or longest <= time_limit + max(
        TOLERATED_DELAY * time_limit, POLL_SECONDS
    ):
        return None
    return f"the time limit of {time_limit:g} s was too short: a first tree took {longest:.2g} s"
