# The paper's study of bias (section 3): Table 1 and Figure 8.


rule sample_bias:
    """Sample the initializers, or the mutations' walks. This takes seconds, so it is local."""
    output:
        "results/bias/{sample}.csv",
    log:
        "logs/bias/{sample}.log",
    wildcard_constraints:
        sample="initializers|walks",
    # Started last, the walks would keep one core busy while the others have nothing left to do.
    priority: 1
    localrule: True
    params:
        settings=without_wildcards(json.dumps(PLAN.config["bias"])),
        seed=PLAN.config["seed"],
        version=__version__,
    shell:
        "{STEP} running.bias.sample_{wildcards.sample} --settings={params.settings:q} "
        "--seed={params.seed} --output={output:q} 2> {log:q}"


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
        "{STEP} reporting.table1.write --samples={input:q} --stem={params.stem:q} 2> {log:q}"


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
        "{STEP} reporting.figure8.write --walks={input:q} --stem={params.stem:q} 2> {log:q}"
