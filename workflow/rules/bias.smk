rule sample_bias:
    """Takes seconds, so it stays local."""
    output:
        "results/bias/{sample}.csv",
    log:
        "logs/bias/{sample}.log",
    wildcard_constraints:
        sample="initializers|walks",
    localrule: True
    params:
        settings=as_is(json.dumps(PLAN.config["bias"])),
        seed=PLAN.config["seed"],
        version=__version__,
    shell:
        "{STEP} sample-{wildcards.sample} {params.settings:q} {params.seed} {output:q} 2> {log:q}"


rule table1:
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
        "{STEP} table1 {input:q} {params.stem:q} 2> {log:q}"


rule figure8:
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
        "{STEP} figure8 {input:q} {params.stem:q} 2> {log:q}"
