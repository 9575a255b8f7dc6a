# The paper's study of search performance (section 4), and the tests of all its claims.


rule table2:
    """Tabulate our EANR beside the weights and evaluations printed in Table 2."""
    input:
        "results/runs.csv",
    output:
        table_files("table2", "Search"),
        "results/table2-spread.csv",
    log:
        "logs/table2.log",
    localrule: True
    params:
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} reporting.table2.write --runs={input:q} --stem={params.stem:q} 2> {log:q}"


rule figure9:
    """Draw tree weight against the diameter bound, for one group of instances."""
    input:
        runs="results/runs.csv",
        optima=input_if_requested("records", "results/optima.csv"),
    output:
        figure_files("{figure}", "figure9", "Search"),
    log:
        "logs/{figure}.log",
    wildcard_constraints:
        figure="figure9[A-Za-z0-9-]*",
    localrule: True
    params:
        instances=lambda wildcards: json.dumps(FIGURE9_GROUPS[wildcards.figure]),
        bound=lambda wildcards: (
            "hop" if PLAN.counts_hops(FIGURE9_GROUPS[wildcards.figure][0]) else "diameter"
        ),
        optima=checksum_of_optional("records", "results/optima.csv"),
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} reporting.figure9.write --runs={input.runs:q} --optima=results/optima.csv "
        "--instances={params.instances:q} --bound={params.bound} --stem={params.stem:q} 2> {log:q}"


rule claims:
    """Test each of the paper's claims on the main study's data."""
    input:
        runs="results/runs.csv",
        samples="results/bias/initializers.csv",
        walks="results/bias/walks.csv",
        rivals=input_if_requested("rivals", "results/rivals-runs.csv"),
    output:
        in_report("results/claims.html", "claims", "Claims"),
        "results/claims.md",
    log:
        "logs/claims.log",
    localrule: True
    params:
        rivals=checksum_of_optional("rivals", "results/rivals-runs.csv"),
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} reporting.claims.page.write --runs={input.runs:q} --samples={input.samples:q} "
        "--walks={input.walks:q} --rival-runs=results/rivals-runs.csv --stem={params.stem:q} "
        "2> {log:q}"
