# How jobs are started: on which ranks, in which batches, and with which requests to Slurm.

# Without these variables, each rank would inherit the whole job's thread count, and srun would let
# the other ranks wait for a dead one until the time limit.
RANK_ENVIRONMENT = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 SLURM_KILL_BAD_EXIT=1"

# This calls a function of the study. Rules that launch ranks put their own launcher before it.
BARE_STEP = f"{shlex.quote(sys.executable)} -m bdmst.cli.steps"


class PlacedStep:
    """The same command for one process, which inside a Slurm job goes to any free core.

    It becomes text only when a rule's command does, since until then the executor is unknown.
    """

    def __str__(self):
        return f"{DISPATCHER.launch(1)} {BARE_STEP}".lstrip()


STEP = PlacedStep()
# A setting that is null is left out, so that --default-resources can give it.
SLURM_RESOURCES = {
    f"slurm_{name}": value
    for name in ("account", "partition")
    if (value := PLAN.config["slurm"][name]) is not None
}

if SNAKEMAKE.is_main_process and not SNAKEMAKE.is_dry_run:
    SIGNATURE = Signature()
    if SIGNATURE.remove_stale_lock():
        logger.warning(
            "Note: the last study here was killed. This one goes on from its saved runs."
        )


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


def resources_of(jobs_of, ranks_of):
    """Return the resources of a rule that runs `jobs_of(wildcards)` on `ranks_of(wildcards)`."""
    return {
        "mpi": lambda wildcards: mpi_resource(ranks_of(wildcards)),
        "launch": lambda wildcards: DISPATCHER.launch(
            ranks_of(wildcards), jobs_of(wildcards)[0].threads
        ),
        "tasks": lambda wildcards: ranks_of(wildcards),
        "cpus_per_task": lambda wildcards: jobs_of(wildcards)[0].threads,
        "runtime": lambda wildcards, attempt: requests.minutes(
            jobs_of(wildcards), max(ranks_of(wildcards), 1), attempt
        ),
        "mem_mb_per_cpu": lambda wildcards, attempt: requests.megabytes_per_core(
            jobs_of(wildcards), attempt
        ),
        **SLURM_RESOURCES,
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
    if SNAKEMAKE.uses_cluster():
        SIGNATURE.mark_as_submitting()
        keep_cluster_reachable()
    if DISPATCHER.allocation:
        logger.warning(f"Note: {DISPATCHER.describe_allocation()}")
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
        **SLURM_RESOURCES,
        mpi=lambda wildcards: mpi_resource(int(wildcards.ranks)),
        launch=lambda wildcards: DISPATCHER.launch(int(wildcards.ranks)),
        tasks=lambda wildcards: int(wildcards.ranks),
        cpus_per_task=1,
        runtime=requests.limit_minutes(PROBE_TIMEOUT_SECONDS, attempt=1),
        mem_mb_per_cpu=requests.BASE_MEGABYTES,
    shell:
        "{RANK_ENVIRONMENT} {BARE_STEP} launching.probe.probe --launch={resources.launch:q} "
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
    # A launch may need every core, so other work is best left to fill the cores after it.
    priority: 2
    threads: lambda wildcards: DISPATCHER.cores_of(batch_ranks(wildcards), batch_of(wildcards)[0].threads)
    resources:
        **resources_of(batch_of, batch_ranks),
    shell:
        "{RANK_ENVIRONMENT} {resources.launch} {BARE_STEP} running.runner.run_batch "
        "--name={wildcards.batch} --ranks={resources.tasks} > {log:q} 2>&1"
