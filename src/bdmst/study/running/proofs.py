"""Add a lower bound to a job's tree, and prove the optimum where the time allows."""

from pathlib import Path

import numpy as np

from bdmst._monitor import Monitor
from bdmst.bounds import lower_bound
from bdmst.problem.limits import Limits
from bdmst.problem.tree import Tree, edges_of_parents
from bdmst.result import Run
from bdmst.study.planning.jobs import Job
from bdmst.study.storing.records import StoredRun, read_runs, stored_run, write_record


def tree_of(job: Job, run: StoredRun) -> Tree:
    edges = edges_of_parents(np.array(run["parents"], dtype=np.int32))
    return Limits(job.k).verified(job.source.load(), edges)


def write_proof(job: Job, seconds: float, prove_up_to_nodes: int, output: Path) -> None:
    """The record holds the job's tree, or a lighter one that the proof has found."""
    instance, monitor = job.source.load(), Monitor(seconds)
    limits, tree = Limits(job.k).clipped(instance.n), tree_of(job, read_runs(job.record_path)[0])
    found = lower_bound(
        instance, limits, tree, monitor, ascents_only=instance.n > prove_up_to_nodes
    )
    tree, bound = found.tree or tree, found.value
    reason = "optimal" if bound >= tree.weight else monitor.stop_reason("completed")
    run = Run(1, tree, 0, monitor.elapsed, reason, lower_bound=bound)
    write_record(output, job, [stored_run(run)])
