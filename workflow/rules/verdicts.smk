# The target `verdicts`: the paper's claims, tested again on new data.

INTERPRETATIONS = list(interpretation_grids(STUDY.plan).values())


use rule aggregate as aggregate_verdicts with:
    input:
        records_of("{grid}"),
    output:
        "results/verdicts/{grid}-runs.csv",
    log:
        "logs/aggregate-{grid}.log",
    wildcard_constraints:
        grid="|".join(["verdicts", *INTERPRETATIONS]),
    params:
        grid=lambda wildcards: wildcards.grid,


rule verdicts_page:
    """Judge the claims on the new data, and say which verdicts depend on our interpretation."""
    input:
        runs="results/verdicts/verdicts-runs.csv",
        interpretations=expand("results/verdicts/{grid}-runs.csv", grid=INTERPRETATIONS),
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
        rivals=checksum_of_optional("rivals", "results/rivals-runs.csv"),
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.claims.verdicts.write --runs={input.runs:q} --samples={input.samples:q} "
        "--walks={input.walks:q} --rival-runs=results/rivals-runs.csv "
        "--stem={params.stem:q} 2> {log:q}"


rule verdicts:
    """Test the claims on runs from a new seed, and under other interpretations of the EA."""
    input:
        records_of("verdicts", *INTERPRETATIONS),
        rules.verdicts_page.output,
    localrule: True
