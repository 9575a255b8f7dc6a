# The target `verdicts`: the paper's claims, tested again on new data.

VERDICT_GRIDS = [
    grid for grid in PLAN.grids() if grid == "verdicts" or grid.startswith(INTERPRETATION_PREFIX)
]


use rule aggregate as aggregate_verdicts with:
    input:
        lambda wildcards: records_of(wildcards.grid),
    output:
        "results/verdicts/{grid}-runs.csv",
    log:
        "logs/aggregate-{grid}.log",
    params:
        grid=lambda wildcards: wildcards.grid,
        settings=without_wildcards(PLAN.settings_json("verdicts")),


use rule sample_bias as sample_bias_again with:
    output:
        "results/verdicts/{sample}.csv",
    log:
        "logs/bias/{sample}-again.log",
    params:
        settings=without_wildcards(json.dumps(PLAN.config["bias"])),
        seed=PLAN.new_seed,
        version=__version__,


rule verdicts_page:
    """Judge the claims on the new data, and say which verdicts depend on our interpretation."""
    input:
        runs="results/verdicts/verdicts-runs.csv",
        interpretations=expand("results/verdicts/{grid}-runs.csv", grid=VERDICT_GRIDS[1:]),
        samples="results/verdicts/initializers.csv",
        walks="results/verdicts/walks.csv",
        rivals=input_if_requested("rivals", "results/rivals-runs.csv"),
    output:
        in_report("results/verdicts.html", "verdicts", "Claims"),
        "results/verdicts.md",
        "results/verdicts.csv",
    log:
        "logs/verdicts.log",
    localrule: True
    params:
        interpretations=lambda wildcards, input: json.dumps(
            dict(zip(PLAN.config["verdicts"]["readings"], input.interpretations))
        ),
        rivals=checksum_of_optional("rivals", "results/rivals-runs.csv"),
        stem=stem_of_output,
        version=__version__,
    shell:
        "{STEP} reporting.claims.verdicts.write --runs={input.runs:q} --samples={input.samples:q} "
        "--walks={input.walks:q} --rival-runs=results/rivals-runs.csv "
        "--interpretations={params.interpretations:q} --stem={params.stem:q} 2> {log:q}"


rule verdicts:
    """Test the claims on runs from a new seed, and under other interpretations of the EA."""
    input:
        [records_of(grid) for grid in VERDICT_GRIDS],
        rules.verdicts_page.output,
    localrule: True
