# The target `records`: the best trees that we can find, with lower bounds on the optimum.

BEST_TREE_SETTINGS = PLAN.config["records"]


rule bound:
    """Compute a lower bound for one instance and k, which may prove its tree optimal, and check it."""
    input:
        "results/jobs/records/{label}.json",
    output:
        "results/proofs/{label}.json",
    log:
        "logs/proofs/{label}.log",
    threads: BEST_TREE_SETTINGS["threads"]
    resources:
        **SLURM_RESOURCES,
        mpi=mpi_resource(1),
        launch=lambda wildcards: DISPATCHER.launch(1, BEST_TREE_SETTINGS["threads"]),
        cpus_per_task=BEST_TREE_SETTINGS["threads"],
        # Checking the certificate can take as long as the bound did.
        runtime=lambda wildcards, attempt: requests.limit_minutes(
            2 * PLAN.bound_settings(wildcards.label)["bound_seconds"], attempt
        ),
        mem_mb_per_cpu=lambda wildcards, attempt: attempt
        * requests.bound_megabytes_per_core(
            BEST_TREE_SETTINGS["memory_limit"], BEST_TREE_SETTINGS["threads"]
        ),
    params:
        job=lambda wildcards: PLAN.jobs("records")[wildcards.label].to_json(),
        settings=lambda wildcards: json.dumps(PLAN.bound_settings(wildcards.label)),
    shell:
        "{resources.launch} {BARE_STEP} running.proofs.write_proof --job={params.job:q} "
        "--settings={params.settings:q} --output={output:q} 2> {log:q}"


rule minizinc:
    """Solve the MiniZinc Challenge's instances, if the user has them. Each takes under a second."""
    output:
        "results/proofs/minizinc.csv",
    log:
        "logs/proofs/minizinc.log",
    localrule: True
    params:
        settings=lambda wildcards: json.dumps(
            {key: BEST_TREE_SETTINGS[key] for key in ("minizinc", "bound_seconds")}
        ),
        version=__version__,
    shell:
        "{STEP} running.minizinc.write_comparison --settings={params.settings:q} "
        "--output={output:q} 2> {log:q}"


rule records_table:
    """Write the best trees, and tabulate them beside their bounds and the best known weights."""
    input:
        records_of("records"),
        [str(job.proof_path) for job in PLAN.jobs("records").values()],
        minizinc="results/proofs/minizinc.csv",
    output:
        table_files("records", "Best trees"),
        table_files("gaps", "Best trees"),
        table_files("optima", "Best trees"),
        directory("results/trees"),
    log:
        "logs/records-table.log",
    localrule: True
    params:
        settings=without_wildcards(PLAN.settings_json("records")),
    shell:
        "{STEP} reporting.best_trees.write --settings={params.settings:q} "
        "--minizinc-rows={input.minizinc:q} --folder=results 2> {log:q}"


rule records:
    """Find best trees and lower bounds for Table 2's rows and Figure 9's points."""
    input:
        rules.records_table.input,
        rules.records_table.output,
        once_main_study_has_run(FIGURE9_FILES),
    localrule: True
