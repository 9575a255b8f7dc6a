"""`bdmst.solve`, which searches one instance and may then prove a lower bound."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from bdmst.algorithms import DEFAULT_ALGORITHM
from bdmst.api.given_trees import edges_of
from bdmst.arguments import of_type, positive_number, whole_number
from bdmst.bounds import lower_bound
from bdmst.bounds.memory import memory_note
from bdmst.errors import wrong_type
from bdmst.formats import load
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits
from bdmst.result import Result, Run
from bdmst.seeded_runs import Search
from bdmst.worker_threads import POLL_SECONDS, Progress, WorkerThreads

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
    start: Any = None,
    parameters: Mapping[str, Any] | None = None,
    bound: bool = False,
    bound_time_limit: float = BOUND_SECONDS,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a light spanning tree in which no path has more than `k` edges.

    Ctrl-C raises nothing. It ends the search, and the result holds the best tree so far and has
    `interrupted` set.

    Args:
        instance: An `Instance`, or anything that `load` takes.
        k: The bound on the tree's diameter. A value above n - 1 means n - 1.
        roots: In place of `k`: one label or several, or positions from 0 where nodes have no
            labels. With several, the result is a forest that has one of them in each part.
        hops: With `roots`: the most edges between a node and its root.
        max_degree: The most edges at any node.
        algorithm: "anneal" for simulated annealing, "exact" for a proven optimum, or another name
            from the manual's table of algorithms.
        runs: The number of independent runs, of which the result gives the best.
        seed: Without a time limit, the same seed and arguments give the same tree.
        threads: The number of threads to use.
        time_limit: The seconds for each run, all of which "anneal" uses. Without a limit it spends
            a fixed effort, and "exact" goes on until its proof is done.
        start: A tree within the limits to improve, in any form that `check` takes, such as an
            earlier `Result`. The result is never heavier. Only "anneal" and "exact" take one.
        parameters: Values for the algorithm's parameters, by name.
        bound: Whether to prove a lower bound after the search.
        bound_time_limit: The most seconds that the lower bound may take.
        progress: A function to call with a `Progress` about ten times a second, in your thread.

    Returns:
        The best tree and every run. If no run found a tree, though one may exist, its `feasible`
            is false.

    Raises:
        NoTreeExists: If it is proven that no tree meets the limits. This is an `InputError`.
        InputError: If an argument is wrong, or the algorithm cannot take this instance or limit.
    """
    if not isinstance(instance, Instance):
        instance = load(instance, disconnected=roots is not None)
    limits = Limits.of(instance, k, roots, hops, max_degree)
    of_type("algorithm", algorithm, str, "a name")
    of_type("parameters", parameters or {}, Mapping, "a mapping from names to values")
    of_type("bound", bound, int | np.bool_ | np.integer | None, "True or False")
    if progress is not None and not callable(progress):
        raise wrong_type("progress", "a function", progress)
    edges = None if start is None else edges_of(start, instance, is_start=True)
    search = Search(
        instance, limits, algorithm, seed, parameters=parameters, threads=threads, start=edges
    )
    numbers = range(1, whole_number("runs", runs, 1, MAX_RUNS) + 1)
    if time_limit is not None:
        positive_number("the time limit", time_limit)
    positive_number("the bound's time limit", bound_time_limit)

    worker_threads = WorkerThreads(progress)
    finished = worker_threads.perform(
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
        [found] = worker_threads.perform("bound", [job], bound_time_limit)
        result = replace(result, lower_bound=found.value, bound_note=found.note)
    return replace(result, interrupted=worker_threads.interrupted)


def _time_note(runs: Sequence[Run], time_limit: float | None) -> str | None:
    longest = max((run.seconds for run in runs if run.feasible), default=0)
    if time_limit is None or longest <= time_limit + max(
        TOLERATED_DELAY * time_limit, POLL_SECONDS
    ):
        return None
    return f"the time limit of {time_limit:g} s was too short: a first tree took {longest:.2g} s"
