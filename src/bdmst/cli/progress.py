"""A result as text, as JSON and as files, and progress while it is computed."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from bdmst.errors import InputError
from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.trees import WRITERS
from bdmst.problem.instance import Instance, Origin
from bdmst.problem.tree import Roots
from bdmst.result import Result
from bdmst.worker_threads import Progress

TREE_SUFFIXES = (".json", *WRITERS)
PLOT_SUFFIXES = (".png", ".svg", ".pdf")
SECONDS_BETWEEN_LOG_LINES = 5
MOST_NAMES_SHOWN = 12
RUN_FIELDS = ("weight", "diameter", "evaluations", "seconds", "stop_reason", "feasible")


def summary(result: Result) -> str:
    runs = result.runs
    lines = heading(result.instance, result.limits.roots)
    if result.feasible:
        lines["Weight"] = f"{result.weight:.8g}" + (" (optimal)" if result.optimal else "")
        lines |= _limits_met(result)
    else:
        lines["Weight"] = f"none: no run found a tree {result.limits}{_may_exist(result)}"
    if result.gap:
        note = f"; {result.bound_note}" if result.bound_note else ""
        lines["Bound"] = f"{result.lower_bound:.8g} (gap {100 * result.gap:.3g}%){note}"
    infeasible = sum(not run.feasible for run in runs)
    lines["Search"] = ", ".join(
        [
            f"{result.algorithm}, seed {result.seed}",
            *([f"best of {len(runs)} runs"] if len(runs) > 1 else []),
            *([f"{infeasible} infeasible"] if infeasible else []),
            f"{sum(run.seconds for run in runs):.2f} s",
            *(["interrupted"] if result.interrupted else []),
        ]
    )
    return titled(lines)


def titled(lines: Mapping[str, str]) -> str:
    """Each line behind its title."""
    return "\n".join(f"{title:<10}{text}" for title, text in lines.items())


def heading(instance: Instance, roots: Roots) -> dict[str, str]:
    """What was read, and any roots."""
    lines = {"Instance": f"{instance.name}: {_describe(instance)}"}
    lines |= _account(instance.origin)
    lines["Roots"] = _first_few([str(instance.labels[root]) for root in roots])
    return {title: on_one_line(text) for title, text in lines.items() if text}


def _limits_met(result: Result) -> dict[str, str]:
    limits, lines = result.limits, {}
    if limits.roots:
        lines["Hops"] = f"{result.depth} (at most {limits.hops})"
    else:
        lines["Diameter"] = f"{result.diameter} (k = {limits.k})"
    if limits.max_degree is not None:
        lines["Degree"] = f"{result.degree} (at most {limits.max_degree})"
    return lines


def _may_exist(result: Result) -> str:
    if result.limits.max_degree is None:
        return ""
    cure = "more time" if result.algorithm == "exact" else "--algorithm exact"
    return f". One may still exist: {cure} can decide"


def _first_few(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES_SHOWN
    return ", ".join([*names[:MOST_NAMES_SHOWN], *([f"and {more:,} more"] if more > 0 else [])])


def _account(origin: Origin | None) -> dict[str, str]:
    if origin is None:
        return {}
    used = [role if role == name else f"{role}: {name}" for role, name in origin.columns.items()]
    return {"Used": ", ".join(used), "Ignored": _first_few(origin.ignored)}


def _describe(instance: Instance) -> str:
    if instance.points is not None and instance.metric is not None:
        metric = instance.metric.name
        kind = (
            "great-circle km"
            if metric == "haversine"
            else f"{instance.points.shape[1]}-D, {metric}"
        )
        return f"{instance.n:,} points, {kind}"
    if instance.graph is not None:
        return f"{instance.n:,} nodes, {len(instance.graph.columns) // 2:,} edges"
    return f"{instance.n:,} nodes, a weight for every pair"


def as_json(result: Result) -> str:
    return json.dumps(json_fields(result))


def json_fields(result: Result) -> dict[str, Any]:
    """docs/usage.md lists them."""
    limits = result.limits
    fields: dict[str, Any] = {
        "instance": result.instance.name,
        "k": result.k,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "weight": result.weight,
        "diameter": result.diameter,
    }
    if limits.roots:
        fields |= {"roots": limits.roots, "hops": limits.hops, "depth": result.depth}
    if limits.max_degree is not None:
        fields |= {"max_degree": limits.max_degree, "degree": result.degree}
    if result.time_note:
        fields["time_note"] = result.time_note
    if result.lower_bound is not None:
        fields |= {name: getattr(result, name) for name in ("lower_bound", "gap", "optimal")}
    if result.bound_note:
        fields["bound_note"] = result.bound_note
    if origin := result.instance.origin:
        fields["reading"] = origin._asdict()
    tree = result.best.tree
    return fields | {
        "runs": [{name: getattr(run, name) for name in RUN_FIELDS} for run in result.runs],
        "edges": result.edges,
        "edge_weights": tree and result.instance.edge_weights(tree.edges).tolist(),
        "nodes": list(result.instance.labels),
    }


def check_destinations(
    source: str, output: Path | None, output_suffixes: Sequence[str], plot: Path | None
) -> None:
    """Before the search, so that its result is not lost to a typing mistake."""
    for path, suffixes in ((output, output_suffixes), (plot, PLOT_SUFFIXES)):
        if path is None:
            continue
        if path.suffix.lower() not in suffixes:
            raise InputError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
        if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: {path.parent} is not a writable directory")
        if path.exists() and Path(source).exists() and path.samefile(source):
            raise InputError(f"writing {path} would destroy the instance")


def check_fit(output: Path | None, instance: Instance) -> None:
    """Before the search too, but once the instance is known."""
    if output is not None and output.suffix.lower() == ".geojson" and not instance.is_on_earth:
        raise InputError(
            f"cannot write {output}: GeoJSON needs latitudes and longitudes, "
            "which this instance does not have; write .csv, .json or .graphml"
        )


def write_files(result: Result, output: Path | None, plot: Path | None) -> None:
    tree = result.best.tree
    if tree is None:
        return
    if output is not None and output.suffix.lower() == ".json":
        write_atomically(output, as_json(result) + "\n")
    elif output is not None:
        write_atomically(output, WRITERS[output.suffix.lower()](result.instance, tree))
    if plot is not None:
        from bdmst.formats.writing.plot import plot_tree

        plot_tree(result.instance, tree, plot)


@contextmanager
def progress_line() -> Iterator[Callable[[Progress], None]]:
    """A live line on a terminal; an occasional one in a log."""
    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("starting") as status:
            yield lambda progress: status.update(_progress_text(progress))
        return
    logged = 0

    def log(progress: Progress) -> None:
        nonlocal logged
        if progress.seconds // SECONDS_BETWEEN_LOG_LINES > logged:
            logged += 1
            click.echo(_progress_text(progress), err=True)

    yield log


def _progress_text(progress: Progress) -> str:
    runs = f", {progress.finished} of {progress.total} runs" if progress.total > 1 else ""
    best = f", best weight {progress.best_weight:.8g}" if progress.best_weight < math.inf else ""
    return f"{progress.stage}: {progress.seconds:.0f} s{runs}{best}"
