"""The few lines of text that describe a result or a sweep to a person."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.instance import Instance, Origin
from bdmst.problem.tree import Roots

if TYPE_CHECKING:
    from bdmst.api.sweep import Sweep
    from bdmst.result import Result

MOST_NAMES_SHOWN = 12


def result_lines(result: "Result") -> dict[str, str]:
    """Describe the instance, the best tree, any bound and the search, each under a title."""
    runs = result.runs
    lines = _instance_lines(result.instance, result.limits.roots)
    if result.feasible:
        lines["Weight"] = f"{result.weight:.8g}" + (" (optimal)" if result.optimal else "")
        lines |= _limits_met(result)
    else:
        lines["Weight"] = f"none: no run found a tree {result.limits}{_advice_without_tree(result)}"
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
    return lines


def sweep_summary(sweep: "Sweep") -> str:
    """Describe the instance, and then give a table with a row for each limit."""
    first, rows = sweep[0], sweep.rows()
    columns = {
        "Hops" if first.limits.roots else "k": [str(row[sweep.swept]) for row in rows],
        "Weight": [_formatted(row["weight"], ".8g") or "none found" for row in rows],
        "Above MST": [_formatted(row["above_mst"], ".2%") for row in rows],
        "Bound": [_formatted(row["lower_bound"], ".8g") for row in rows],
        "Gap": ["optimal" if row["optimal"] else _formatted(row["gap"], ".2%") for row in rows],
    }
    shown = [[title, *cells] for title, cells in columns.items() if any(cells)]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in shown]
    heading = _instance_lines(first.instance, first.limits.roots) | {"MST": f"{sweep.floor:.8g}"}
    lines = ["  ".join(cells).rstrip() for cells in zip(*aligned, strict=True)]
    return "\n".join([titled(heading), "", *lines])


def titled(lines: Mapping[str, str]) -> str:
    """Join lines of text, each behind its title."""
    return "\n".join(f"{title:<10}{text}" for title, text in lines.items())


def _instance_lines(instance: Instance, roots: Roots) -> dict[str, str]:
    lines = {"Instance": f"{instance.name}: {_describe(instance)}"}
    lines |= _columns_read(instance.origin)
    lines["Roots"] = _first_few([str(instance.labels[root]) for root in roots])
    return {title: on_one_line(text) for title, text in lines.items() if text}


def _limits_met(result: "Result") -> dict[str, str]:
    limits, lines = result.limits, {}
    if limits.roots:
        lines["Hops"] = f"{result.depth} (at most {limits.hops})"
    else:
        lines["Diameter"] = f"{result.diameter} (k = {limits.k})"
    if limits.max_degree is not None:
        lines["Degree"] = f"{result.degree} (at most {limits.max_degree})"
    return lines


def _advice_without_tree(result: "Result") -> str:
    if result.limits.max_degree is None:
        return ""
    cure = "more time" if result.algorithm == "exact" else "--algorithm exact"
    return f". One may still exist: {cure} can decide"


def _first_few(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES_SHOWN
    return ", ".join([*names[:MOST_NAMES_SHOWN], *([f"and {more:,} more"] if more > 0 else [])])


def _columns_read(origin: Origin | None) -> dict[str, str]:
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


def _formatted(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)
