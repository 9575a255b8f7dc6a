# The target `encodings`: the bias, locality and performance of every encoding.

ENCODING_NAMES = PLAN.encodings()
SAMPLING = PLAN.config["encodings"]["sampling"]
SAMPLES = "results/encodings"
OTHER_PROBLEMS = ["dense-demands", "clustered-demands", "degree-constrained"]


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


rule encodings_on_problem:
    """Run the main encodings on random instances of another tree problem."""
    output:
        "results/encodings-problems/{problem}.csv",
    log:
        "logs/encodings-problems/{problem}.log",
    localrule: True
    params:
        settings=without_wildcards(json.dumps(PLAN.other_problems())),
        seed=PLAN.config["seed"],
        version=BUILT_IN_VERSION,
    shell:
        "{STEP} other_problems.runs.run --problem={wildcards.problem} "
        "--settings={params.settings:q} --seed={params.seed} --output={output:q} 2> {log:q}"


rule encodings_problems:
    """Tabulate and draw whether a shallow start helps on those problems."""
    input:
        expand(rules.encodings_on_problem.output, problem=OTHER_PROBLEMS),
    output:
        table_files("encodings-problems", "Encodings"),
        figure_files("encodings-problems", "encodings-problems", "Encodings"),
    log:
        "logs/encodings-problems.log",
    localrule: True
    params:
        runs=lambda wildcards, input: json.dumps(list(input)),
        stem=stem_of_output,
    shell:
        "{STEP} other_problems.report.write --runs={params.runs:q} --stem={params.stem:q} 2> {log:q}"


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
