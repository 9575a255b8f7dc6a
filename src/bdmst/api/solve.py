"""`bdmst.solve`, which searches one instance and may then prove a lower bound."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

import numpy as np

from bdmst.algorithms import DEFAULT_ALGORITHM
from bdmst.algorithms.polishing import polish
from bdmst.api.given_rules import checked_arguments
from bdmst.api.given_trees import edges_of
from bdmst.api.remedies import remedies_in_refusals
from bdmst.api.verify import check_certifiable
from bdmst.arguments import of_type, positive_number, whole_number
from bdmst.bounds import Bound, lower_bound
from bdmst.bounds.proof_log import ProofLog
from bdmst.bounds.settings import ProofSettings
from bdmst.errors import InputError, wrong_type
from bdmst.formats.writing.atomic import open_atomically
from bdmst.formats.writing.destinations import FileName, checked_destination
from bdmst.machine import default_memory_limit
from bdmst.problem.feasibility import NoTreeExists
from bdmst.problem.instance import Instance
from bdmst.problem.request import Request
from bdmst.problem.tree import Tree
from bdmst.result import Result, Run
from bdmst.seeded_runs import Search
from bdmst.worker_threads import POLL_SECONDS, Progress, WorkerThreads

MAX_RUNS = 100_000
BOUND_SECONDS = 60.0
# A run that takes this share longer than its time limit says so.
TOLERATED_DELAY = 0.1


class CertificateNotSaved(OSError):
    """The error for a certificate that could not be written, with the `result` that it was for."""

    def __init__(self, error: OSError, path: FileName, result: Result) -> None:
        super().__init__(error.errno, error.strerror, str(path))
        self.result = result


def solve(
    instance: Instance | Any,
    k: int | None = None,
    *,
    roots: Any = None,
    hops: int | None = None,
    max_degree: int | None = None,
    max_length: float | None = None,
    root_degree: int | None = None,
    gateways: int | None = None,
    sites: Any = None,
    built: Any = None,
    forbid: Any = None,
    drop_unreachable: bool = False,
    algorithm: str = DEFAULT_ALGORITHM,
    runs: int = 1,
    seed: int = 1,
    threads: int = 1,
    time_limit: float | None = None,
    start: Any = None,
    parameters: Mapping[str, Any] | None = None,
    bound: bool = False,
    bound_time_limit: float = BOUND_SECONDS,
    memory_limit: float | None = None,
    certificate: FileName | None = None,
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
        hops: With `roots` or `gateways`: the most edges between a node and its root.
        max_degree: The most edges at any node.
        max_length: The greatest weight of an edge that is not built, such as a radio's range.
        root_degree: The most edges at a root or gateway, in place of `max_degree`.
        gateways: The number of roots in all. The search chooses those that `roots` does not give.
        sites: The nodes' own rules, as a file or a DataFrame with a name and any of the columns
            `max_degree`, `max_hops` and `gateway`, or as a mapping like `{"Ash": {"max_hops": 2}}`.
            A node's own `max_degree` overrides both caps. One whose `gateway` is false is not
            chosen as one.
        built: The links that exist, as pairs of labels, a file, a DataFrame, a graph or a `Result`.
            They weigh nothing, may have any length, and need not be used.
        forbid: The links that may not be used, in the same forms.
        drop_unreachable: Whether to leave out the nodes that no path reaches within their hops.
            `Result.dropped` names them.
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
        bound: Whether to prove a lower bound after the search. If that finds a lighter tree than
            "anneal" did, the result has that tree.
        bound_time_limit: The most seconds that the lower bound may take.
        memory_limit: The most gigabytes that the lower bound or "exact" may use. The default is
            half of what the machine, container or Slurm job has.
        certificate: A file in which to save the proof of the bound, for `verify`. It implies
            `bound`, unless the algorithm is "exact". The result's bound is then the file's. If
            "exact" finds that there is no tree, it saves that proof before it raises.
        progress: A function to call with a `Progress` about ten times a second, in your thread.

    Returns:
        The best tree and every run. If no run found a tree, though one may exist, its `feasible`
            is false.

    Raises:
        NoTreeExists: If it is proven that no tree meets the limits. This is an `InputError`.
        InputError: If an argument is wrong, or the algorithm cannot take this instance or limit.
        OSError: If the certificate cannot be written. If that shows only during the search, as
            with a full disk, the search goes on, and the error has its result as `result`.
    """
    instance, limits, rules = checked_arguments(
        instance,
        k,
        roots,
        hops,
        max_degree,
        max_length=max_length,
        root_degree=root_degree,
        gateways=gateways,
        sites=sites,
        built=built,
        forbid=forbid,
        drop_unreachable=drop_unreachable,
    )
    of_type("algorithm", algorithm, str, "a name")
    of_type("parameters", parameters or {}, Mapping, "a mapping from names to values")
    of_type("bound", bound, int | np.bool_ | np.integer | None, "True or False")
    if progress is not None and not callable(progress):
        raise wrong_type("progress", "a function", progress)
    numbers = range(1, whole_number("runs", runs, 1, MAX_RUNS) + 1)
    if time_limit is not None:
        positive_number("the time limit", time_limit)
    positive_number("the bound's time limit", bound_time_limit)
    if certificate is not None and algorithm == "exact" and runs > 1:
        raise InputError("a certificate holds one proof, so exact can do only one run for it")

    bound_seconds = bound_time_limit if bound or certificate is not None else None
    with remedies_in_refusals(instance, limits, rules):
        search = Search(
            Request(instance, limits, rules),
            algorithm,
            seed,
            parameters=parameters,
            threads=threads,
            start=None if start is None else edges_of(start, instance, is_start=True),
            memory_limit=default_memory_limit() if memory_limit is None else memory_limit,
        )
        workers = WorkerThreads(progress)
        result = _search_and_prove(search, numbers, time_limit, bound_seconds, certificate, workers)
        if result.lower_bound == inf:
            raise NoTreeExists(_proven_impossible(search))
    return result


def _proven_impossible(search: Search) -> str:
    rules = " that keeps to the rules" if search.request.rules.given() else ""
    return f"this graph has no spanning tree {search.limits}{rules}; exact has proven it"


def _search_and_prove(
    search: Search,
    numbers: range,
    time_limit: float | None,
    bound_seconds: float | None,
    certificate: FileName | None,
    workers: WorkerThreads,
) -> Result:
    request, result = search.request, None
    try:
        with _proof_log(certificate, request.network) as log:
            result = _search(search, numbers, time_limit, workers, log)
            # Only exact logs its proofs. What another algorithm has proven must be proven again.
            if bound_seconds and (result.lower_bound is None or (log and search.name != "exact")):
                found = _bound(search, _network_tree(request, result), bound_seconds, workers, log)
                result = _with_bound(result, request, found)
            result = replace(result, interrupted=workers.interrupted)
            if log:
                log.finish(_network_tree(request, result))
    except OSError as error:
        if result is None or certificate is None:
            raise
        raise CertificateNotSaved(error, certificate, result) from None
    return result


def _network_tree(request: Request, result: Result) -> Tree | None:
    return result.best.tree and request.reduced(result.best.tree)


@contextmanager
def _proof_log(certificate: FileName | None, instance: Instance) -> Iterator[ProofLog | None]:
    if certificate is None:
        yield None
        return
    check_certifiable(instance)
    with (
        open_atomically(checked_destination(certificate)) as file,
        closing(ProofLog(file, instance.n)) as log,
    ):
        yield log


def _search(
    search: Search,
    numbers: range,
    time_limit: float | None,
    workers: WorkerThreads,
    log: ProofLog | None,
) -> Result:
    finished = workers.perform(
        "search",
        [partial(search.run, number, proof_log=log) for number in numbers],
        time_limit,
        workers=1 if search.algorithm.uses_threads else search.threads,
    )
    proven = [run.lower_bound for run in finished if run.lower_bound is not None]
    result = Result(
        search.instance,
        search.limits.k,
        search.name,
        search.seed,
        tuple(finished),
        max(proven, default=None),
        limits=search.limits,
        time_note=_time_note(finished, time_limit),
        rules=search.request.rules,
    )
    return result if result.optimal else replace(result, bound_note=result.best.bound_note)


def _bound(
    search: Search, tree: Tree | None, seconds: float, workers: WorkerThreads, log: ProofLog | None
) -> Bound:
    network = search.request.network
    limits = search.request.network_limits.simplified(network.n)
    settings = ProofSettings(search.threads, search.memory_limit, log, polish)
    job = partial(lower_bound, network, limits, tree, settings=settings)
    [found] = workers.perform("bound", [job], seconds)
    return found


def _with_bound(result: Result, request: Request, found: Bound) -> Result:
    """Add a bound to a result. Our own solver also takes any lighter tree that the bound found.

    The other algorithms keep their trees, because their weights are what a researcher measures.
    """
    best, tree, note = result.best, found.tree, found.note
    if tree is not None and (best.tree is None or tree.weight < best.tree.weight):
        if result.algorithm == DEFAULT_ALGORITHM:
            tree = request.tree_of(tree.edges)
            runs = tuple(replace(run, tree=tree) if run is best else run for run in result.runs)
            result = replace(result, runs=runs)
        elif found.value >= tree.weight:
            note = "the bound is the optimum; exact gives a tree of that weight"
    return replace(result, lower_bound=found.value, bound_note=note)


def _time_note(runs: Sequence[Run], time_limit: float | None) -> str | None:
    longest = max((run.seconds for run in runs if run.feasible), default=0)
    if time_limit is None or longest <= time_limit + max(
        TOLERATED_DELAY * time_limit, POLL_SECONDS
    ):
        return None
    return f"the time limit of {time_limit:g} s was too short: a first tree took {longest:.2g} s"
