rule table2:
    input:
        "results/runs.csv",
    output:
        table_files("table2", "Search"),
    log:
        "logs/table2.log",
    localrule: True
    params:
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} table2 {input:q} {params.stem:q} 2> {log:q}"


rule figure9:
    input:
        runs="results/runs.csv",
        records=input_if_requested("records", "results/records.csv"),
    output:
        figure_files("{figure}", "figure9", "Search"),
    log:
        "logs/{figure}.log",
    wildcard_constraints:
        figure="figure9[A-Za-z0-9-]*",
    localrule: True
    params:
        instances=lambda wildcards: json.dumps(FIGURE9_GROUPS[wildcards.figure]),
        records=state_of_optional("records", "results/records.csv"),
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} figure9 {input.runs:q} results/records.csv {params.instances:q} {params.stem:q} "
        "2> {log:q}"


rule claims:
    input:
        runs="results/runs.csv",
        samples="results/bias/initializers.csv",
        walks="results/bias/walks.csv",
        rivals=input_if_requested("rivals", "results/rivals-runs.csv"),
    output:
        shown("results/claims.html", "claims", "Claims"),
        "results/claims.md",
    log:
        "logs/claims.log",
    localrule: True
    params:
        rivals=state_of_optional("rivals", "results/rivals-runs.csv"),
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} claims {input.runs:q} {input.samples:q} {input.walks:q} results/rivals-runs.csv "
        "{params.stem:q} 2> {log:q}"
