# The target `compare`: the main grid's algorithms against each other and the best known trees.

ALARMS = "results/compare/alarms.txt"


rule comparison:
    """Tabulate and draw the gaps, rank the algorithms, test them, and list what failed."""
    input:
        records_of("main", "references"),
        "results/runs.csv",
    output:
        table_files("compare", "Comparison"),
        table_files("compare-ranks", "Comparison"),
        table_files("compare-tests", "Comparison"),
        table_files("compare-failures", "Comparison"),
        figure_files("compare-gaps", "compare-gaps", "Comparison"),
        figure_files("compare-shares", "compare-shares", "Comparison"),
        "results/compare/notices.txt",
        ALARMS,
    log:
        "logs/comparison.log",
    localrule: True
    shell:
        "{STUDY.step} reporting.comparison.outputs.write --folder=results 2> {log:q}"


rule check_proofs:
    """Fail if a tree contradicts a proof. As a rule of its own, this leaves the tables in place."""
    input:
        ALARMS,
    output:
        touch("results/compare/proofs-hold"),
    log:
        "logs/check-proofs.log",
    localrule: True
    shell:
        "{STUDY.step} reporting.comparison.news.raise_alarms --alarms={input:q} 2> {log:q}"


rule compare:
    """Compare the configured algorithms, and make none of the paper's outputs."""
    input:
        records_of("main", "references"),
        rules.comparison.output,
        rules.check_proofs.output,
    localrule: True
