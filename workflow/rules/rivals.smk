# The target `rivals`: our reconstructions of the algorithms that the paper compares itself with.


use rule aggregate as aggregate_rivals with:
    input:
        records_of("rivals"),
    output:
        "results/rivals-runs.csv",
    log:
        "logs/aggregate-rivals.log",
    params:
        grid="rivals",


rule rivals_table:
    """Tabulate the rivals' measured results beside the published ones."""
    input:
        "results/rivals-runs.csv",
    output:
        table_files("rivals", "Rivals"),
        table_files("constructions", "Rivals"),
        table_files("gruber", "Rivals"),
    log:
        "logs/rivals-table.log",
    localrule: True
    shell:
        "{STUDY.step} reporting.rivals.write_tables --runs={input:q} --folder=results 2> {log:q}"


rule traces:
    """Collect every run's improvements into one table."""
    input:
        records_of("rivals"),
    output:
        "results/rivals-traces.csv",
    log:
        "logs/traces.log",
    localrule: True
    shell:
        "{STUDY.step} storing.traces.write --grid=rivals --output={output:q} 2> {log:q}"


rule convergence:
    """Draw the best weight so far against evaluations or seconds."""
    input:
        "results/rivals-traces.csv",
    output:
        figure_files("rivals-by-{effort}", "convergence", "Rivals"),
    log:
        "logs/rivals-by-{effort}.log",
    wildcard_constraints:
        effort="evaluations|seconds",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.rivals.write_convergence --traces={input:q} --effort={wildcards.effort} "
        "--stem={params.stem:q} 2> {log:q}"


rule rivals:
    """Rerun Table 2's rows with every algorithm that the paper names."""
    input:
        records_of("rivals"),
        rules.rivals_table.output,
        expand(rules.convergence.output, effort=["evaluations", "seconds"]),
        once_main_study_has_run(rules.claims.output),
    localrule: True
