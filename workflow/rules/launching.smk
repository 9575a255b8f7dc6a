# How jobs are started: on which ranks, and with which requests to Slurm.

# Each rank would inherit the whole job's thread count, and srun would let the others wait for a
# dead rank until the time limit.
RANK_ENVIRONMENT = "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 SLURM_KILL_BAD_EXIT=1"


def job_of(wildcards):
    return PLAN.jobs(wildcards.grid)[wildcards.label]


def before_submitting(inputs_of):
    """Return an input function that gives `inputs_of(wildcards)`, except inside a submission.

    The Snakemake on a compute node must not plan batches again, because runs are being saved.
    """
    return lambda wildcards: [] if SNAKEMAKE.is_inside_submission else inputs_of(wildcards)


def mpi_resource(ranks):
    """Slurm's executor refuses an MPI job of one task, and wraps a job that lacks this resource in
    an srun that has lost SLURM_CONF. An empty value avoids both."""
    return (DISPATCHER.launcher or "none") if ranks > 1 else ""


def launch(ranks):
    return f"{DISPATCHER.launcher} -n {ranks}" if ranks > 1 and DISPATCHER.launcher else ""


def slurm_setting(name):
    """A function, since only a function's None drops a resource."""
    return lambda wildcards: PLAN.config["slurm"][name]


def resources_of(jobs_of, ranks_of):
    """For a rule that runs `jobs_of(wildcards)` on `ranks_of(wildcards)` ranks."""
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
    return DISPATCHER.batch(wildcards.batch)


def batch_ranks(wildcards):
    return DISPATCHER.ranks_of(batch_of(wildcards))


def expected_seconds(job):
    """What a job of Snakemake weighs in the progress bar."""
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
    """One tiny submission that proves the set-up before the searches are submitted."""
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
    """Many searches in one launch, and on a cluster in one submission."""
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
