"""The grids of samples, each named after the CSV file in results/ that collects it.

bias/KIND                   The paper's study of bias, as `initializers` and `walks`
verdicts/KIND               The same from the verdicts' seed
encodings/NAME/KIND         The same for one encoding, and also its `locality`
encodings-problems/NAME     The runs of several encodings on another tree problem
"""

from collections.abc import Iterator

from bdmst.encoding.catalogue import ALGORITHM_PREFIX, BUILT_IN_VERSION
from bdmst.study.planning.computations import Sample
from bdmst.study.planning.entries import Entry
from bdmst.study.planning.plan import Plan

OTHER_PROBLEMS = ("dense-demands", "clustered-demands", "degree-constrained")
OTHER_PROBLEM_NODES = 50
# Six encodings make two runs each, and an objective costs a few times as much as a mutation.
OTHER_PROBLEM_FACTOR = 50
# Drawing and measuring a tree costs about as much as this many mutations.
MEASURING_FACTOR = 4
BUILT_IN = Entry(f"{ALGORITHM_PREFIX}node-depth", {}, version=BUILT_IN_VERSION)


def sample_grids(plan: Plan) -> dict[str, list[Sample]]:
    """Return the samples of every such grid, by its name."""
    grids = [
        *_bias(plan, "bias", plan.settings["seed"]),
        *_bias(plan, "verdicts", plan.new_seed),
        *(grid for name in plan.encodings for grid in _encoding(plan, name)),
        *(_other_problem(plan, name) for name in OTHER_PROBLEMS),
    ]
    return dict(grids)


def _bias(plan: Plan, folder: str, seed: int) -> Iterator[tuple[str, list[Sample]]]:
    settings = plan.settings["bias"]
    kinds = {"initializers": settings["sizes"], "walks": [max(settings["sizes"])]}
    for kind, sizes in kinds.items():
        arguments, trees = _amounts(kind, settings)
        yield (
            grid := f"{folder}/{kind}",
            [
                Sample(
                    grid=grid,
                    runs=settings["instances"],
                    n=n,
                    function=f"running.bias.papers_{kind}",
                    arguments=arguments | {"seed": seed},
                    entry=BUILT_IN,
                    nodes_handled=2 * trees * n,  # there are two starts, and two mutations
                )
                for n in sizes
            ],
        )


def _encoding(plan: Plan, name: str) -> Iterator[tuple[str, list[Sample]]]:
    settings = plan.settings["encodings"]["sampling"]
    sizes = sorted(settings["sizes"])
    for kind, own in {
        "initializers": sizes,
        "walks": [settings["walk_nodes"]],
        "locality": sizes,
    }.items():
        arguments, trees = _amounts(kind, settings)
        yield (
            grid := f"encodings/{name}/{kind}",
            [
                Sample(
                    grid=grid,
                    runs=settings["instances"],
                    n=n,
                    function="running.bias.of_encoding",
                    arguments={
                        "seed": plan.settings["seed"],
                        "name": name,
                        "kind": kind,
                        **arguments,
                    },
                    entry=plan.others[ALGORITHM_PREFIX + name],
                    nodes_handled=trees * n,
                )
                for n in own
                if n <= plan.encodings[name]
            ],
        )


def _amounts(kind: str, settings: dict[str, int]) -> tuple[dict[str, int], int]:
    """Return the settings that size this kind of sample, and its cost as a number of mutations."""
    if kind == "walks":
        population, iterations = settings["population"], settings["iterations"]
        return {"population": population, "iterations": iterations}, population * iterations
    return {"trees": settings["trees"]}, MEASURING_FACTOR * settings["trees"]


def _other_problem(plan: Plan, name: str) -> tuple[str, list[Sample]]:
    settings, n = plan.settings["encodings"], OTHER_PROBLEM_NODES
    budget = n * settings["evaluations_per_node"]
    sample = Sample(
        grid=f"encodings-problems/{name}",
        runs=settings["runs"] * settings["sampling"]["instances"],
        n=n,
        function="other_problems.runs.gaps",
        arguments={
            "seed": plan.settings["seed"],
            "problem": name,
            "encodings": list(plan.encodings),
            "budget": budget,
        },
        entry=BUILT_IN,
        nodes_handled=OTHER_PROBLEM_FACTOR * budget * n,
    )
    return sample.grid, [sample]
