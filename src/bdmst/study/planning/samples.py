"""The grids of samples, each named after the CSV file in results/ that collects it.

bias/KIND                   The paper's study of bias, as `initializers` and `walks`
verdicts/KIND               The same from the verdicts' seed
encodings/NAME/KIND         The same for one encoding, and also its `locality`
encodings-problems/NAME     The runs of several encodings on another tree problem
"""

from collections.abc import Iterator
from typing import Any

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
    for kind, sizes in (("initializers", settings["sizes"]), ("walks", [max(settings["sizes"])])):
        yield _grid(f"{folder}/{kind}", sizes, settings, BUILT_IN, f"papers_{kind}", seed=seed)


def _encoding(plan: Plan, name: str) -> Iterator[tuple[str, list[Sample]]]:
    settings, entry = plan.settings["encodings"]["sampling"], plan.others[ALGORITHM_PREFIX + name]
    for kind in ("initializers", "walks", "locality"):
        wanted = [settings["walk_nodes"]] if kind == "walks" else sorted(settings["sizes"])
        sizes = [n for n in wanted if n <= plan.encodings[name]]
        arguments = {"seed": plan.settings["seed"], "name": name, "kind": kind}
        yield _grid(f"encodings/{name}/{kind}", sizes, settings, entry, "of_encoding", **arguments)


def _grid(
    grid: str, sizes: list[int], settings: dict[str, int], entry: Entry, function: str, **given: Any
) -> tuple[str, list[Sample]]:
    """Return a grid with a sample of each size, which a function of `running.bias` draws."""
    if grid.endswith("walks"):
        amounts = {name: settings[name] for name in ("population", "iterations")}
        mutations = settings["population"] * settings["iterations"]
    else:
        amounts, mutations = {"trees": settings["trees"]}, MEASURING_FACTOR * settings["trees"]
    return grid, [
        Sample(
            grid=grid,
            entry=entry,
            runs=settings["instances"],
            n=n,
            function=f"running.bias.{function}",
            arguments=given | amounts,
            nodes_handled=2 * mutations * n,  # the paper's have two starts, and two mutations
        )
        for n in sizes
    ]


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
