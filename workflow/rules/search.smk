rule search:
    """One instance, bound and algorithm, with its runs spread over MPI ranks."""
    output:
        "results/jobs/{grid}/{label}.json",
    log:
        "logs/{grid}/{label}.log",
    wildcard_constraints:
        grid="[a-z]+",
    threads: lambda wildcards: ranks_of(wildcards) * job_of(wildcards).threads
    resources:
        mpi=launcher_of,
        launch=launch,
        tasks=ranks_of,
        cpus_per_task=lambda wildcards: job_of(wildcards).threads,
        runtime=lambda wildcards, attempt: requests.minutes(
            job_of(wildcards), ranks_of(wildcards), attempt
        ),
        mem_mb_per_cpu=lambda wildcards, attempt: requests.megabytes_per_core(
            job_of(wildcards), attempt
        ),
        slurm_account=slurm_setting("account"),
        slurm_partition=slurm_setting("partition"),
    params:
        job=lambda wildcards: job_of(wildcards).to_json(),
        identity=lambda wildcards: digest(job_of(wildcards).identity()),
        version=__version__,
    shell:
        "{RANK_ENVIRONMENT} {resources.launch} "
        "{STEP} search {params.job:q} {resources.tasks} > {log:q} 2>&1"


rule aggregate:
    """The tidy table: one row per run."""
    input:
        records_of("main"),
    output:
        "results/runs.csv",
    log:
        "logs/aggregate.log",
    localrule: True
    params:
        grid="main",
        settings=as_is(PLAN.settings_json("main")),
    shell:
        "{STEP} aggregate {params.settings:q} {params.grid} {output:q} 2> {log:q}"


rule summary:
    input:
        "results/runs.csv",
    output:
        table_files("summary", "Search"),
    log:
        "logs/summary.log",
    localrule: True
    params:
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} summary {input:q} {params.stem:q} 2> {log:q}"


rule partial:
    """Tables of the runs saved so far, with the others marked missing. It starts no search."""
    localrule: True
    params:
        settings=as_is(PLAN.settings_json("main")),
    shell:
        "{STEP} aggregate-saved {params.settings:q} main results/partial/runs.csv && "
        "{STEP} summary results/partial/runs.csv results/partial/summary && "
        "{STEP} table2 results/partial/runs.csv results/partial/table2"
