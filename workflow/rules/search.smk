# From searches to records, and from records to the tidy table of runs and its summary.


def ranks_of(wildcards):
    """Return the ranks on which the rule `search` computes, or 0 if it only gathers runs."""
    return DISPATCHER.own_ranks(job_of(wildcards))


rule search:
    """Write the record of one instance, bound and algorithm, with its runs spread over MPI ranks.

    Where a batch has computed the runs, this copies the batch's record, and is not submitted.
    """
    input:
        before_submitting(lambda wildcards: DISPATCHER.prerequisites(job_of(wildcards))),
    output:
        "results/jobs/{grid}/{label}.json",
    log:
        "logs/{grid}/{label}.log",
    wildcard_constraints:
        grid="[a-z0-9-]+",
    localrule: DISPATCHER.uses_batches
    threads: lambda wildcards: DISPATCHER.cores_of(ranks_of(wildcards), job_of(wildcards).threads)
    resources:
        **resources_of(lambda wildcards: [job_of(wildcards)], ranks_of),
        batched=lambda wildcards: str(DISPATCHER.batched_record(job_of(wildcards)) or ""),
    params:
        job=lambda wildcards: job_of(wildcards).to_json(),
        identity=lambda wildcards: digest(job_of(wildcards).identity()),
        version=__version__,
    shell:
        "if [ -n '{resources.batched}' ]; then cp -v {resources.batched} {output:q}; else "
        "{RANK_ENVIRONMENT} {resources.launch} {BARE_STEP} running.runner.run_job "
        "--job={params.job:q} --ranks={resources.tasks}; fi > {log:q} 2>&1"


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
        version=__version__,
        settings=without_wildcards(PLAN.settings_json("main")),
    shell:
        "{STEP} storing.tidy.aggregate --settings={params.settings:q} --grid={params.grid} "
        "--output={output:q} 2> {log:q}"


rule summary:
    """Tabulate the best and mean weight of every job."""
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
        "{STEP} reporting.summary.write --runs={input:q} --stem={params.stem:q} 2> {log:q}"


rule partial:
    """Make tables of the runs saved so far, with the others marked missing. Start no search."""
    localrule: True
    params:
        settings=without_wildcards(PLAN.settings_json("main")),
        runs="results/partial/runs.csv",
    shell:
        "{STEP} storing.tidy.aggregate_saved --settings={params.settings:q} --grid=main "
        "--output={params.runs} && "
        "{STEP} reporting.summary.write --runs={params.runs} --stem=results/partial/summary && "
        "{STEP} reporting.table2.write --runs={params.runs} --stem=results/partial/table2"
