# The target `encodings`: the bias, locality and performance of every encoding.

ENCODING_NAMES = PLAN.encodings()
SAMPLING = PLAN.config["encodings"]["sampling"]
SAMPLES = "results/encodings"


def samples_of(*kinds):
    """Return the paths of these kinds of sample for every encoding."""
    return expand(f"{SAMPLES}/{{name}}/{{kind}}.csv", name=ENCODING_NAMES, kind=kinds)


rule sample_encoding:
    """Sample one encoding's bias and locality, with its sizes and instances spread over ranks."""
    input:
        before_submitting(lambda wildcards: DISPATCHER.probe("encodings")),
    output:
        multiext(f"{SAMPLES}/{{name}}/", "initializers.csv", "walks.csv", "locality.csv"),
    log:
        "logs/encodings/{name}.log",
    wildcard_constraints:
        name="[a-z0-9-]+",
    threads: lambda wildcards: DISPATCHER.cores_of(DISPATCHER.full_ranks)
    resources:
        **SLURM_RESOURCES,
        mpi=lambda wildcards: mpi_resource(DISPATCHER.full_ranks),
        launch=lambda wildcards: DISPATCHER.launch(DISPATCHER.full_ranks),
        tasks=lambda wildcards: DISPATCHER.full_ranks,
        cpus_per_task=1,
        runtime=lambda wildcards, attempt: requests.sampling_minutes(SAMPLING, attempt),
        mem_mb_per_cpu=lambda wildcards, attempt: requests.SAMPLING_MEGABYTES * attempt,
    params:
        settings=without_wildcards(json.dumps(SAMPLING)),
        seed=PLAN.config["seed"],
        version=lambda wildcards: encoding_version(wildcards.name),
        folder=lambda wildcards, output: str(Path(output[0]).parent),
    shell:
        "{RANK_ENVIRONMENT} {resources.launch} {BARE_STEP} running.encodings.sample "
        "--name={wildcards.name} --settings={params.settings:q} --seed={params.seed} "
        "--ranks={resources.tasks} --folder={params.folder:q} > {log:q} 2>&1"


use rule aggregate as aggregate_encodings with:
    input:
        records_of("encodings"),
    output:
        "results/encodings-runs.csv",
    log:
        "logs/aggregate-encodings.log",
    params:
        grid="encodings",
        settings=without_wildcards(PLAN.settings_json("encodings")),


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
        names=json.dumps(ENCODING_NAMES),
        stem=stem_of_output,
    shell:
        "{STEP} reporting.encodings.{params.step} --samples={SAMPLES} --names={params.names:q} "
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
        names=json.dumps(ENCODING_NAMES),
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
        names=json.dumps(ENCODING_NAMES),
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
        names=json.dumps(ENCODING_NAMES),
        stem=stem_of_output,
    shell:
        "{STEP} reporting.encodings.performance.write --runs={input.runs:q} --samples={SAMPLES} "
        "--names={params.names:q} --stem={params.stem:q} 2> {log:q}"


rule encodings:
    """Compare the encodings in bias, locality and performance."""
    input:
        records_of("encodings"),
        rules.encodings_bias.output,
        rules.encodings_walks.output,
        rules.encodings_locality.output,
        rules.encodings_performance.output,
    localrule: True
