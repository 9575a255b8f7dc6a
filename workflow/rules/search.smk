# The fan-out over instances x bounds x starts, and the way back to one table of runs.
#
# A search is the runs for one instance, bound and algorithm, and MPI ranks share them. With
# `batch_seconds: 0` each search is a job of `search`. Otherwise they are packed into jobs of `batch`.


def launch(need):
    """Return a resource that `need` takes from the job's launch and the number of its attempt."""
    return lambda wildcards, attempt: need(STUDY.launch_of(wildcards), attempt)


rule search:
    """Compute the runs that one search lacks, on MPI ranks, and write its record."""
    input:
        STUDY.prerequisites,
    output:
        "results/jobs/{grid}/{instance}/k{k}/{algorithm}.json",
    log:
        "logs/{grid}/{instance}/k{k}/{algorithm}.log",
    threads: lambda wildcards: STUDY.cores_of(wildcards)
    resources:
        **STUDY.slurm_resources,
        mpi=launch(lambda job, _: STUDY.mpi_resource(job.ranks)),
        tasks=launch(lambda job, _: job.ranks),
        cpus_per_task=launch(lambda job, _: job.threads),
        runtime=launch(lambda job, attempt: job.request(attempt).minutes),
        mem_mb_per_cpu=launch(lambda job, attempt: job.request(attempt).megabytes),
        mpiexec=launch(lambda job, _: STUDY.start_of(job.ranks, job.threads)),
    params:
        launch=lambda wildcards: STUDY.launch_of(wildcards).name,
    shell:
        "{resources.mpiexec} {CALL} running.runner.run_launch --name={params.launch} > {log:q} 2>&1"


use rule search as batch with:
    output:
        temp(touch("results/batches/{batch}.done")),
    log:
        "logs/batches/{batch}.log",
    # A batch may need every core, so other work is best left to fill the cores after it.
    priority: 1


rule probe:
    """Test a cluster's set-up with one tiny submission, before any search is submitted."""
    output:
        temp(touch("results/batches/probe-{ranks}-{set_up}.passed")),
    log:
        "logs/batches/probe-{ranks}-{set_up}.log",
    resources:
        **STUDY.slurm_resources,
        mpi=lambda wildcards: STUDY.mpi_resource(int(wildcards.ranks)),
        tasks=lambda wildcards: int(wildcards.ranks),
        cpus_per_task=1,
        runtime=lambda wildcards: int(min(3, STUDY.site.most_minutes)),
        mem_mb_per_cpu=600,
        mpiexec=lambda wildcards: STUDY.start_of(int(wildcards.ranks)),
    shell:
        "{resources.mpiexec} {CALL} running.runner.probe --ranks={wildcards.ranks} > {log:q} 2>&1"


# A retry cannot mend a wrong set-up.
STUDY.snakemake.forbid_retries("probe")


rule aggregate:
    """Collect a grid's records into the tidy table, which has one row for each run."""
    input:
        records_of("main"),
    output:
        "results/runs.csv",
    log:
        "logs/aggregate.log",
    localrule: True
    params:
        grid="main",
    shell:
        "{STUDY.step} storing.tidy.aggregate --grid={params.grid} --output={output:q} 2> {log:q}"


rule samples:
    """Collect the samples of bias, or of another measurement on random instances, into a table."""
    input:
        records_of("{grid}"),
    output:
        "results/{grid}.csv",
    log:
        "logs/{grid}.log",
    wildcard_constraints:
        grid="(bias|verdicts|encodings/[a-z0-9-]+)/(initializers|walks|locality)|encodings-problems/[a-z-]+",
    localrule: True
    shell:
        "{STUDY.step} storing.tidy.collect_samples --grid={wildcards.grid} --output={output:q} "
        "2> {log:q}"


rule summary:
    """Tabulate the best and mean weight of every search."""
    input:
        "results/runs.csv",
    output:
        table_files("summary", "Search"),
    log:
        "logs/summary.log",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.summary.write --runs={input:q} --stem={params.stem:q} 2> {log:q}"


rule partial:
    """Make tables of the runs saved so far, with the others marked missing. Start no search."""
    localrule: True
    shell:
        "{STUDY.step} reporting.partial.write --folder=results/partial"
