"""Compute a lower bound for a job's tree, and have the checker of certificates confirm it."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any

from bdmst import certificate_checker
from bdmst._monitor import Monitor
from bdmst.algorithms.polishing import polish
from bdmst.bounds import lower_bound
from bdmst.bounds.memory import MemoryBudget
from bdmst.bounds.proof_log import ProofLog
from bdmst.bounds.settings import ProofSettings
from bdmst.problem.validation import MAX_MATRIX_NODES
from bdmst.result import Run
from bdmst.study.planning.jobs import Job
from bdmst.study.storing.records import read_runs, stored_run, stored_tree, write_record


def write_proof(job: Job, settings: Mapping[str, Any], output: Path) -> None:
    """Write a record with one run, which holds the lower bound and the best tree.

    That is the job's tree, or a lighter one found on the way. `settings` are those under `records`
    in the configuration. The run stops as "optimal" only if the checker has confirmed that.
    """
    instance, gigabytes = job.source.load(), settings["memory_limit"]
    limits = job.limits.simplified(instance.n)
    tree = stored_tree(job, read_runs(job.record_path)[0])
    output.parent.mkdir(parents=True, exist_ok=True)
    # A certificate can have gigabytes, and the temporary folder is often small.
    with NamedTemporaryFile(dir=output.parent, suffix=".certificate") as file:
        log, monitor = ProofLog(file, instance.n), Monitor(settings["bound_seconds"])
        # Where a certificate could prove only the MST's weight, an unchecked bound is worth more.
        fits = MemoryBudget(instance, limits, gigabytes).allows_proof
        ascents_only = instance.n > settings["prove_up_to_nodes"]
        proof = ProofSettings(job.threads, gigabytes, log if fits else None, polish)
        found = lower_bound(instance, limits, tree, monitor, proof, ascents_only)
        seconds, reason = monitor.elapsed, monitor.stop_reason("completed")
        tree = found.tree or tree
        log.finish(tree)
        file.flush()
        if instance.n <= MAX_MATRIX_NODES:
            given = certificate_checker.Limits(**vars(job.limits))
            verdict = certificate_checker.check(instance.dense(), file.name, given)
            reason = "optimal" if verdict.optimal else reason
    run = Run(1, tree, 0, seconds, reason, lower_bound=found.value)
    write_record(output, job, [stored_run(run)])
