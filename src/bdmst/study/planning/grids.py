"""The grids of a plan, which are the sets of computations behind one table each.

main            Every instance, bound and algorithm of the configuration
references      One run of `exact` for each of its problems that has no best known tree
rivals          The rows of the paper's Table 2, with every rival algorithm
encodings       The same rows, with the paper's EA on every encoding
records         The same rows and the points of Figure 9, with the default solver
proofs          A lower bound for each of those
verdicts        The main grid's searches of the paper's EA, with their own count of runs and seed
reading-NAME    The verdicts' searches with tight bounds, under another interpretation of the EA

`samples` has the grids of samples.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from bdmst.encoding.catalogue import ALGORITHM_PREFIX
from bdmst.problem import estein
from bdmst.study.best_known import packaged
from bdmst.study.planning.computations import Computation, Proof, Search
from bdmst.study.planning.entries import Entry
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.samples import sample_grids
from bdmst.study.planning.sources import Source
from bdmst.study.published import table2_bounds

FIGURE9_INSTANCE = 3
PAPER_ALGORITHMS = ("eanr", "eanp")
# The paper makes separate claims for the bounds below this and for the rest.
TIGHT_BELOW = 15
# The grid for another interpretation of the EA has this before the interpretation's name.
INTERPRETATION_PREFIX = "reading-"
# A reference does not follow the study's seed, so that a new seed does not compute it again.
REFERENCE_SEED = 0


def computations_of(plan: Plan, grid: str) -> Sequence[Computation]:
    """Return the searches, proofs or samples of any grid."""
    if "/" in grid:
        return sample_grids(plan)[grid]
    return proofs(plan) if grid == "proofs" else searches_of(plan, grid)


def searches_of(plan: Plan, grid: str) -> list[Search]:
    """Return the searches of a grid that consists of searches."""
    if grid.startswith(INTERPRETATION_PREFIX):
        return list(_interpretation(plan, grid))
    return list(SEARCH_GRIDS[grid](plan))


def search_grids(plan: Plan) -> list[str]:
    """Return the names of the grids that consist of searches."""
    return [*SEARCH_GRIDS, *interpretation_grids(plan).values()]


def interpretation_grids(plan: Plan) -> dict[str, str]:
    """Return the name of each other interpretation's grid, by the interpretation's name."""
    return {name: INTERPRETATION_PREFIX + name for name in plan.settings["verdicts"]["readings"]}


def grids_of_target(plan: Plan, target: str) -> list[str]:
    """Return the grids that a target needs at once, so that they can share their launches."""
    searches = {
        "all": ["main"],
        "compare": ["main", "references"],
        "verdicts": ["verdicts", *interpretation_grids(plan).values()],
        "encodings": ["encodings"],
    }
    folder = {"all": "bias"}.get(target, target)
    samples = [grid for grid in sample_grids(plan) if grid.startswith(folder)]
    return [*searches[target], *samples] if target in searches else []


def _product(
    plan: Plan, grid: str, entries: Sequence[Entry], runs: int, seed: int
) -> Iterator[Search]:
    """Yield a search for each instance, bound and algorithm."""
    for (source, k), entry in product(plan.rows, entries):
        if entry.takes(source):
            yield Search(grid=grid, source=source, k=k, entry=entry, runs=runs, seed=seed)


def _main(plan: Plan) -> Iterator[Search]:
    return _product(plan, "main", plan.entries, plan.settings["runs"], plan.settings["seed"])


def _references(plan: Plan) -> Iterator[Search]:
    if not (seconds := plan.settings["compare"]["reference_seconds"]):
        return
    exact, covered = replace(plan.built_in("exact", seconds), parameters={}), set(packaged())
    for search in _product(plan, "references", [exact], 1, REFERENCE_SEED):
        if search.problem not in covered:
            covered.add(search.problem)
            yield search


def _verdicts(plan: Plan) -> Iterator[Search]:
    return _repeated(plan, "verdicts", plan.settings["verdicts"]["runs"], {})


def _interpretation(plan: Plan, grid: str) -> Iterator[Search]:
    settings = plan.settings["verdicts"]
    changes = settings["readings"][grid.removeprefix(INTERPRETATION_PREFIX)]
    searches = _repeated(plan, grid, settings["reading_runs"], changes)
    return (search for search in searches if search.k < TIGHT_BELOW)


def _repeated(plan: Plan, grid: str, runs: int, changes: dict[str, object]) -> Iterator[Search]:
    """Return the main grid's searches of the paper's EA, from the verdicts' seed."""
    own = [each.with_parameters(changes) for each in plan.entries if each.name in PAPER_ALGORITHMS]
    return _product(plan, grid, own, runs, plan.new_seed)


def _table2_rows(plan: Plan) -> list[tuple[Source, int]]:
    """Return each configured instance that is in Table 2, with its bound there."""
    bounds = table2_bounds()
    return [(source, bounds[source.name]) for source in plan.sources if source.name in bounds]


def _search(plan: Plan, grid: str, source: Source, k: int, entry: Entry, runs: int) -> Search:
    return Search(grid=grid, source=source, k=k, entry=entry, runs=runs, seed=plan.settings["seed"])


def _rivals(plan: Plan) -> Iterator[Search]:
    settings = plan.settings["rivals"]
    for (source, k), name in product(_table2_rows(plan), settings["algorithms"]):
        if (n := source.content.n) <= settings["most_nodes"].get(name, n):
            runs = settings["runs" if n <= 250 else "runs_above_250_nodes"]
            yield _search(plan, "rivals", source, k, plan.built_in(name), runs)


def _encodings(plan: Plan) -> Iterator[Search]:
    """Yield a search for each encoding and row, and one of `anneal` to measure them against."""
    settings = plan.settings["encodings"]
    for source, k in _table2_rows(plan):
        n = source.content.n
        runs = settings["runs" if n <= 100 else "runs_above_100_nodes"]
        budget = {"evaluations": settings["evaluations_per_node"] * n}
        yield _search(plan, "encodings", source, k, plan.built_in("anneal"), runs)
        for name in (name for name, most_nodes in plan.encodings.items() if n <= most_nodes):
            entry = plan.built_in(ALGORITHM_PREFIX + name).with_parameters(budget)
            yield _search(plan, "encodings", source, k, entry, runs)


def _best_trees(plan: Plan) -> Iterator[Search]:
    """Yield one timed run of `anneal` for each point of Figure 9 and each row of Table 2."""
    settings = plan.settings["records"]
    shares = {
        (source, k): settings["curve_share"]
        for source, k in plan.rows
        if (built_in := estein.parse_name(source.name)) and built_in[1] == FIGURE9_INSTANCE
    } | dict.fromkeys(_table2_rows(plan), 1)
    for (source, k), share in shares.items():
        limit = share * min(settings["seconds"], settings["seconds_per_node"] * source.content.n)
        search = _search(plan, "records", source, k, plan.built_in("anneal", limit), 1)
        yield replace(search, threads=settings["threads"])


SEARCH_GRIDS = {
    "main": _main,
    "references": _references,
    "rivals": _rivals,
    "encodings": _encodings,
    "records": _best_trees,
    "verdicts": _verdicts,
}


def proofs(plan: Plan) -> list[Proof]:
    """Return a proof for each search of the grid `records`. Table 2's rows get the most time."""
    settings, rows = plan.settings["records"], _table2_rows(plan)
    on_a_row = {
        key: settings[key] for key in ("bound_seconds", "prove_up_to_nodes", "memory_limit")
    }
    shorter = min(settings["bound_seconds"], settings["curve_bound_seconds"])
    on_a_curve = on_a_row | {"bound_seconds": shorter}
    return [
        Proof(
            grid="proofs",
            runs=1,
            threads=search.threads,
            entry=search.entry,
            search=search,
            settings=on_a_row if (search.source, search.k) in rows else on_a_curve,
        )
        for search in _best_trees(plan)
    ]


def figure_groups(plan: Plan) -> dict[str, list[Source]]:
    """Return the instances in each version of Figure 9, by its file's stem.

    Built-in instances with the same number share a figure, and the paper's, which shows number 3,
    is "figure9". Each file of the user's has a figure of its own.
    """
    groups: dict[str, list[Source]] = {}
    for source in dict(plan.rows):
        if built_in := estein.parse_name(source.name):
            suffix = "" if built_in[1] == FIGURE9_INSTANCE else f"-instance{built_in[1]}"
        else:
            suffix = f"-{source.slug}"
        groups.setdefault(f"figure9{suffix}", []).append(source)
    return groups
