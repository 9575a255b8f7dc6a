"""Compute a lower bound for a search's tree, and have the checker of certificates confirm it."""

from tempfile import NamedTemporaryFile

from bdmst import certificate_checker
from bdmst._monitor import Monitor
from bdmst.algorithms.polishing import polish
from bdmst.bounds import lower_bound
from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.proof_log import ProofLog
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.validation import MAX_MATRIX_NODES
from bdmst.result import Run
from bdmst.study.planning.computations import Proof
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.runs import StoredRun, stored_run, stored_tree


def proof_run(planned: Proof) -> StoredRun:
    """Return a run that holds the lower bound and the best tree.

    That is the search's tree, or a lighter one found on the way. The run stops as "optimal" only if
    the checker has confirmed that.
    """
    search, settings, folder = planned.search, planned.settings, planned.record_path.parent
    instance, gigabytes = search.request().instance, settings["memory_limit"]
    limits = search.limits.simplified(instance.n)
    [tree] = (stored_tree(search, next(runs)) for _, runs in recorded_runs([search]))
    folder.mkdir(parents=True, exist_ok=True)
    # A certificate can have gigabytes, and the temporary folder is often small.
    with NamedTemporaryFile(dir=folder, suffix=".certificate") as file:
        log, monitor = ProofLog(file, instance.n), Monitor(settings["bound_seconds"])
        # Where a certificate could prove only the MST's weight, an unchecked bound is worth more.
        fits = MemoryBudget(instance, limits, gigabytes).allows_proof
        ascents_only = instance.n > settings["prove_up_to_nodes"]
        proof = ProofSettings(planned.threads, gigabytes, log if fits else None, polish)
        found = lower_bound(instance, limits, tree, monitor, proof, ascents_only)
        seconds, reason = monitor.elapsed, monitor.stop_reason("completed")
        tree = found.tree or tree
        log.finish(tree)
        file.flush()
        if instance.n <= MAX_MATRIX_NODES:
            given = certificate_checker.Limits(**vars(search.limits))
            verdict = certificate_checker.check(instance.dense(), file.name, given)
            reason = "optimal" if verdict.optimal else reason
    return stored_run(Run(1, tree, 0, seconds, reason, lower_bound=found.value))
