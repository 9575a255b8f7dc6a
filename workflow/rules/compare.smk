# The target `compare`: the main grid's algorithms against each other and the best known trees.

NOTICES, ALARMS = "results/compare/notices.txt", "results/compare/alarms.txt"


def records_to_compare(wildcards):
    """Return the records of the runs and their references, whose plan reads every instance."""
    return records_of("main") + records_of("references")


rule comparison:
    """Tabulate and draw the gaps, rank the algorithms, test them, and list what failed."""
    input:
        records_to_compare,
        "results/runs.csv",
    output:
        table_files("compare", "Comparison"),
        table_files("compare-ranks", "Comparison"),
        table_files("compare-tests", "Comparison"),
        table_files("compare-failures", "Comparison"),
        figure_files("compare-gaps", "compare-gaps", "Comparison"),
        figure_files("compare-shares", "compare-shares", "Comparison"),
        NOTICES,
        ALARMS,
    log:
        "logs/comparison.log",
    localrule: True
    params:
        settings=without_wildcards(PLAN.settings_json("references")),
        best_known=hashlib.sha256(best_known.TABLE.read_bytes()).hexdigest(),
        version=__version__,
    shell:
        "{STEP} reporting.comparison.outputs.write --settings={params.settings:q} "
        "--folder=results 2> {log:q}"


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
        "cat {input:q} > {log:q} && test ! -s {input:q}"


rule compare:
    """Compare the configured algorithms, and make none of the paper's outputs."""
    input:
        records_to_compare,
        rules.comparison.output,
        rules.check_proofs.output,
    localrule: True


onsuccess:
    if NOTICES in SNAKEMAKE.outputs():
        for line in Path(NOTICES).read_text("utf-8").splitlines():
            logger.warning(line)
