# The paper's studies of search performance (section 4) and of bias (section 3), and the tests of
# all its claims.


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
    shell:
        "{STUDY.step} reporting.table2.write --runs={input:q} --stem={params.stem:q} 2> {log:q}"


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
        optima=checksum_of_optional("records", "results/optima.csv"),
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.figure9.write --runs={input.runs:q} --optima=results/optima.csv "
        "--stem={params.stem:q} 2> {log:q}"


rule table1:
    """Tabulate the shape of the initial trees, beside the printed figures."""
    input:
        "results/bias/initializers.csv",
    output:
        table_files("table1", "Bias"),
    log:
        "logs/table1.log",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.table1.write --samples={input:q} --stem={params.stem:q} 2> {log:q}"


rule figure8:
    """Draw the shape of a population's trees under mutation without selection."""
    input:
        "results/bias/walks.csv",
    output:
        figure_files("figure8", "figure8", "Bias"),
    log:
        "logs/figure8.log",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.figure8.write --walks={input:q} --stem={params.stem:q} 2> {log:q}"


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
    shell:
        "{STUDY.step} reporting.claims.page.write --runs={input.runs:q} --samples={input.samples:q} "
        "--walks={input.walks:q} --rival-runs=results/rivals-runs.csv --stem={params.stem:q} "
        "2> {log:q}"
