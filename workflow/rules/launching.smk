# How jobs are started: on which ranks, in which batches, and with which requests to Slurm.

# Without these variables, each rank would inherit the whole job's thread count, and srun would let
# the other ranks wait for a dead one until the time limit.
RANK_ENVIRONMENT = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 SLURM_KILL_BAD_EXIT=1"


def job_of(wildcards):
    """Return the study's job that the wildcards of the rule `search` name."""
    return PLAN.jobs(wildcards.grid)[wildcards.label]


def before_submitting(inputs_of):
    """Return an input function that gives `inputs_of(wildcards)`, except inside a submission.

    The Snakemake on a compute node must not plan batches again, because runs are being saved.
    """
    return lambda wildcards: [] if SNAKEMAKE.is_inside_submission else inputs_of(wildcards)


def mpi_resource(ranks):
    """Return the resource `mpi`, which tells Slurm's executor that a job starts its own ranks.

    The executor refuses an MPI job of one task, and wraps a job that lacks this resource in an srun
    that has lost SLURM_CONF. For one rank, an empty value avoids both.
    """
    return (DISPATCHER.launcher or "none") if ranks > 1 else ""


def launch(ranks):
    """Return the words that start a command on this many ranks. One rank needs none."""
    return f"{DISPATCHER.launcher} -n {ranks}" if ranks > 1 and DISPATCHER.launcher else ""


def slurm_setting(name):
    """Return a setting of `slurm` as a function, since only a function's None drops a resource."""
    return lambda wildcards: PLAN.config["slurm"][name]


def resources_of(jobs_of, ranks_of):
    """Return the resources of a rule that runs `jobs_of(wildcards)` on `ranks_of(wildcards)`."""
    return {
        "mpi": lambda wildcards: mpi_resource(ranks_of(wildcards)),
        "launch": lambda wildcards: launch(ranks_of(wildcards)),
        "tasks": lambda wildcards: ranks_of(wildcards),
        "cpus_per_task": lambda wildcards: jobs_of(wildcards)[0].threads,
        "runtime": lambda wildcards, attempt: requests.minutes(
            jobs_of(wildcards), max(ranks_of(wildcards), 1), attempt
        ),
        "mem_mb_per_cpu": lambda wildcards, attempt: requests.megabytes_per_core(
            jobs_of(wildcards), attempt
        ),
        "slurm_account": slurm_setting("account"),
        "slurm_partition": slurm_setting("partition"),
    }


def batch_of(wildcards):
    """Return the jobs of the batch that the wildcards name."""
    return DISPATCHER.batch(wildcards.batch)


def batch_ranks(wildcards):
    """Return the number of ranks of the batch that the wildcards name."""
    return DISPATCHER.ranks_of(batch_of(wildcards))


def expected_seconds(job):
    """Estimate the seconds of one of Snakemake's pending jobs, for the progress bar."""
    if job.rule == "batch":
        return sum(map(requests.core_seconds, batch_of(job.wildcards)))
    if job.rule == "search" and DISPATCHER.own_ranks(search := job_of(job.wildcards)):
        return requests.core_seconds(search) + 0.5
    return {"search": 0.1, "sample_bias": 8, "sample_encoding": 15, "bound": 25}.get(job.rule, 2)


onstart:
    pending = SNAKEMAKE.pending_jobs()
    for job in pending:
        if job.rule == "batch":
            batches.write_batch(batch_of(job.wildcards))
    for_log_handler = {
        "study_work": {job.number: expected_seconds(job) for job in pending},
        "study_outputs": SNAKEMAKE.outputs(),
        "study_log": main_log(log),
    }
    logger.info("The study starts.", extra=for_log_handler)


rule probe:
    """Test the cluster's set-up with one tiny submission, before any search is submitted."""
    output:
        temp(touch("results/batches/probe-{ranks}-{set_up}.passed")),
    log:
        "logs/batches/probe-{ranks}-{set_up}.log",
    resources:
        mpi=lambda wildcards: mpi_resource(int(wildcards.ranks)),
        launch=lambda wildcards: launch(int(wildcards.ranks)),
        tasks=lambda wildcards: int(wildcards.ranks),
        cpus_per_task=1,
        runtime=requests.limit_minutes(PROBE_TIMEOUT_SECONDS, attempt=1),
        mem_mb_per_cpu=requests.BASE_MEGABYTES,
        slurm_account=slurm_setting("account"),
        slurm_partition=slurm_setting("partition"),
    shell:
        "{RANK_ENVIRONMENT} {STEP} running.probe.probe --launch={resources.launch:q} "
        "--ranks={wildcards.ranks} > {log:q} 2>&1"


# A retry cannot mend a wrong set-up.
SNAKEMAKE.forbid_retries("probe")


rule batch:
    """Compute the runs of several searches in one launch, and on a cluster in one submission."""
    input:
        before_submitting(lambda wildcards: DISPATCHER.probe(batch_of(wildcards)[0].grid)),
    output:
        temp(directory("results/batches/{batch}")),
    log:
        "logs/batches/{batch}.log",
    wildcard_constraints:
        batch="[a-z0-9-]+",
    threads: lambda wildcards: batch_ranks(wildcards) * batch_of(wildcards)[0].threads
    resources:
        **resources_of(batch_of, batch_ranks),
    shell:
        "{RANK_ENVIRONMENT} {resources.launch} {STEP} running.runner.run_batch "
        "--name={wildcards.batch} --ranks={resources.tasks} > {log:q} 2>&1"
