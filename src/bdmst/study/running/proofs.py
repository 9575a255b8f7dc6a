"""Compute a lower bound for a job's tree, which proves the optimum if the two meet in time."""

from pathlib import Path

from bdmst._monitor import Monitor
from bdmst.bounds import lower_bound
from bdmst.result import Run
from bdmst.study.planning.jobs import Job
from bdmst.study.storing.records import read_runs, stored_run, stored_tree, write_record


def write_proof(job: Job, seconds: float, prove_up_to_nodes: int, output: Path) -> None:
    """Write a record with one run, which holds the lower bound and the best tree.

    That is the job's tree, or a lighter one found on the way. The bound has `seconds` of time.
    Above `prove_up_to_nodes` nodes it uses dual ascent alone.
    """
    instance, monitor = job.source.load(), Monitor(seconds)
    limits = job.limits
    tree = stored_tree(job, read_runs(job.record_path)[0])
    found = lower_bound(
        instance, limits, tree, monitor, ascents_only=instance.n > prove_up_to_nodes
    )
    tree, bound = found.tree or tree, found.value
    reason = "optimal" if bound >= tree.weight else monitor.stop_reason("completed")
    run = Run(1, tree, 0, monitor.elapsed, reason, lower_bound=bound)
    write_record(output, job, [stored_run(run)])
