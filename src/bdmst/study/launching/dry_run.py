"""What a dry run prints: the grids, what their runs will cost, and the jobs to be launched."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from tabulate import tabulate

from bdmst.formats.writing.escaping import on_one_line
from bdmst.study.launching.launches import Work
from bdmst.study.launching.schedule import Schedule
from bdmst.study.launching.sites import Local
from bdmst.study.launching.snakemake_internals import PendingJob
from bdmst.study.planning.computations import Computation, Proof, Search
from bdmst.study.planning.grids import PAPER_ALGORITHMS, computations_of
from bdmst.study.planning.plan import Plan
from bdmst.study.planning.resources import cost_of
from bdmst.wording import counted

HEADINGS = ("Grid", "Algorithm", "New runs", "Saved runs", "Core-hours", "MB a core")
COST_NOTE = (
    "Core-hours are estimates for the new runs, and count a time limit that may be used in full."
)


def summary(plan: Plan, schedule: Schedule, site: Local, jobs: Sequence[PendingJob]) -> str:
    """Return the summary of a study that would run these jobs."""
    grids = {grid: computations_of(plan, grid) for grid in schedule.work}
    searches = {
        grid: [each for each in own if isinstance(each, Search)] for grid, own in grids.items()
    }
    shapes = [
        f"Grid {grid}: {_shape(own)}"
        for grid, own in searches.items()
        if own and grid != "references"
    ]
    parts = ["\n".join(shapes)]
    if rows := _costs(grids, schedule):
        table = tabulate(
            rows, HEADINGS, colalign=("left",) * 2 + ("right",) * 4, disable_numparse=True
        )
        parts.append(f"{table}\n{COST_NOTE}")
    parts.append("\n".join(_jobs(schedule, site, jobs)))
    return "\n\n".join(filter(None, parts))


def _shape(searches: Sequence[Search]) -> str:
    sources, bounds, names, runs = map(
        set,
        zip(*((each.source, each.k, each.entry.name, each.runs) for each in searches), strict=True),
    )
    sizes = [
        counted(len(sources), "instance"),
        counted(len(bounds), "bound"),
        counted(len(names), "start" if names == set(PAPER_ALGORITHMS) else "algorithm"),
    ]
    is_product = len(sources) * len(bounds) * len(names) == len(searches)
    each = f"{'' if len(runs) == 1 else 'up to '}{counted(max(runs), 'run')}"
    total = f"{counted(len(searches), 'search', 'searches')} of {each}"
    return f"{' x '.join(sizes)} = {total}" if is_product else f"{total}, over {', '.join(sizes)}"


def _costs(grids: dict[str, Sequence[Computation]], schedule: Schedule) -> list[list[str]]:
    lines: defaultdict[tuple[str, str], list[Work]] = defaultdict(list)
    for grid, computations in grids.items():
        lacking = {work.computation.label: work for work in schedule.work[grid]}
        for each in computations:
            lines[_line_of(each)].append(lacking.get(each.label) or Work(each, 0, cost_of(each)))
    if len(lines) > 1:
        lines["Total", ""] = [work for own in lines.values() for work in own]
    return [[*names, *_figures(work)] for names, work in lines.items()]


def _line_of(computation: Computation) -> tuple[str, str]:
    grid = computation.grid
    if isinstance(computation, Search):
        name = on_one_line(computation.entry.name)
        return grid, f"{name}, for the best trees" if grid == "references" else name
    return grid.partition("/")[0], "lower bounds" if isinstance(computation, Proof) else "samples"


def _figures(work: Sequence[Work]) -> list[str]:
    new = sum(each.runs for each in work)
    saved = sum(each.computation.runs for each in work) - new
    hours = sum(each.seconds * each.computation.threads for each in work) / 3600
    megabytes = max(each.cost.megabytes / each.computation.threads for each in work)
    shown = "<0.01" if 0 < hours < 0.01 else f"{hours:,.2f}"
    return [f"{new:,}", f"{saved:,}", shown, f"{megabytes:,.0f}"]


def _jobs(schedule: Schedule, site: Local, jobs: Sequence[PendingJob]) -> Iterator[str]:
    launches, steps = defaultdict(list), Counter[str]()
    for job in jobs:
        if launch := schedule.launches.get(Path(job.output)):
            launches[job.rule, launch.ranks, launch.threads].append(launch)
        elif job.outputs or job.rule == "partial":
            steps[job.rule] += 1
    if launches:
        yield f"Launches, {site.describe()}:"
    for (rule, ranks, threads), own in launches.items():
        cores = counted(ranks, "MPI rank") if ranks > 1 else counted(threads, "core")
        line = (
            f"  {len(own):,} x {rule} on {cores}: {counted(sum(each.runs for each in own), 'run')}"
        )
        if site.is_submitted:
            minutes, megabytes = (
                max(each.request(1).minutes for each in own),
                max(each.megabytes for each in own),
            )
            line += (
                f", each asking for up to {counted(minutes, 'minute')} and {megabytes:,} MB a core"
            )
        yield line
    if steps:
        named = (
            rule if count == 1 else f"{count:,} x {rule}" for rule, count in sorted(steps.items())
        )
        yield f"Other jobs: {', '.join(named)}"
    if not jobs:
        yield "Nothing to be done: the results in results/ are up to date."
