# The target `records`: the best trees that we can find, with lower bounds on the optimum.


rule minizinc:
    """Solve the MiniZinc Challenge's instances, if the user has them. Each takes under a second."""
    input:
        records_of(),
    output:
        "results/proofs/minizinc.csv",
    log:
        "logs/proofs/minizinc.log",
    localrule: True
    shell:
        "{STUDY.step} running.minizinc.write_comparison --output={output:q} 2> {log:q}"


rule records_table:
    """Write the best trees, and tabulate them beside their bounds and the best known weights."""
    input:
        records_of("records", "proofs"),
        minizinc="results/proofs/minizinc.csv",
    output:
        table_files("records", "Best trees"),
        table_files("gaps", "Best trees"),
        table_files("optima", "Best trees"),
        directory("results/trees"),
    log:
        "logs/records-table.log",
    localrule: True
    shell:
        "{STUDY.step} reporting.best_trees.write --minizinc-rows={input.minizinc:q} "
        "--folder=results 2> {log:q}"


rule records:
    """Find best trees and lower bounds for Table 2's rows and Figure 9's points."""
    input:
        records_of("records", "proofs"),
        rules.records_table.output,
        once_main_study_has_run(FIGURE9_FILES),
    localrule: True
