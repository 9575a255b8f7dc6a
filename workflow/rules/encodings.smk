# The target `encodings`: the bias, locality and performance of every encoding.

SAMPLES = "results/encodings"


def samples_of(*kinds):
    """Return the paths of these kinds of sample for every encoding."""
    return expand(f"{SAMPLES}/{{name}}/{{kind}}.csv", name=STUDY.plan.encodings, kind=kinds)


use rule aggregate as aggregate_encodings with:
    input:
        records_of("encodings"),
    output:
        "results/encodings-runs.csv",
    log:
        "logs/aggregate-encodings.log",
    params:
        grid="encodings",


rule encodings_bias:
    """Tabulate the shape of each encoding's initial trees."""
    input:
        samples_of("initializers"),
    output:
        table_files("encodings-bias", "Encodings"),
    log:
        "logs/encodings-bias.log",
    localrule: True
    params:
        step="bias.write_table",
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.encodings.{params.step} --samples={SAMPLES} "
        "--stem={params.stem:q} 2> {log:q}"


use rule encodings_bias as encodings_walks with:
    input:
        samples_of("walks"),
    output:
        figure_files("encodings-walks", "encodings-walks", "Encodings"),
    log:
        "logs/encodings-walks.log",
    params:
        step="bias.write_walks",
        stem=stem_of_output,


use rule encodings_bias as encodings_locality with:
    input:
        samples_of("locality"),
    output:
        table_files("encodings-locality", "Encodings"),
        figure_files("encodings-locality", "encodings-locality", "Encodings"),
    log:
        "logs/encodings-locality.log",
    params:
        step="locality.write",
        stem=stem_of_output,


rule encodings_performance:
    """Tabulate the runs with each encoding, and draw them beside its bias and locality."""
    input:
        samples_of("initializers", "locality"),
        runs="results/encodings-runs.csv",
    output:
        table_files("encodings", "Encodings"),
        figure_files("encodings", "encodings", "Encodings"),
    log:
        "logs/encodings.log",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} reporting.encodings.performance.write --runs={input.runs:q} --samples={SAMPLES} "
        "--stem={params.stem:q} 2> {log:q}"


rule encodings_problems:
    """Tabulate and draw whether a shallow start helps on those problems."""
    input:
        expand("results/encodings-problems/{problem}.csv", problem=OTHER_PROBLEMS),
    output:
        table_files("encodings-problems", "Encodings"),
        figure_files("encodings-problems", "encodings-problems", "Encodings"),
    log:
        "logs/encodings-problems.log",
    localrule: True
    params:
        stem=stem_of_output,
    shell:
        "{STUDY.step} other_problems.report.write --stem={params.stem:q} 2> {log:q}"


rule encodings:
    """Compare the encodings in bias, locality and performance, on this problem and two others."""
    input:
        records_of("encodings"),
        rules.encodings_bias.output,
        rules.encodings_walks.output,
        rules.encodings_locality.output,
        rules.encodings_performance.output,
        rules.encodings_problems.output,
    localrule: True
