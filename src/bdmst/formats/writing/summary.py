"""The few lines of text that describe a result or a sweep to a person."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from bdmst.formats.writing.escaping import on_one_line
from bdmst.problem.instance import Instance, Origin

if TYPE_CHECKING:
    from bdmst.api.sweep import Sweep
    from bdmst.result import Result

MOST_NAMES_SHOWN = 12
COUNTED_RULES = {
    "sites": "site{} with rules",
    "built": "built link{}",
    "forbid": "forbidden link{}",
}
SWEPT_TITLES = {"k": "k", "hops": "Hops", "gateways": "Gateways", "max_length": "Max length"}


def result_lines(result: "Result") -> dict[str, str]:
    """Describe the instance, the best tree, any bound and the search, each under a title."""
    runs = result.runs
    lines = _instance_lines(result) | _tree_lines(result)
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
        SWEPT_TITLES[sweep.swept]: [f"{row[sweep.swept]:.12g}" for row in rows],
        "Weight": [_formatted(row["weight"], ".8g") or "none found" for row in rows],
        "Saves": _savings(rows) if sweep.swept == "gateways" else [],
        "Dropped": [_formatted(row.get("dropped"), "d") for row in rows],
        "Above MST": [_formatted(row["above_mst"], ".2%") for row in rows],
        "Bound": [_formatted(row["lower_bound"], ".8g") for row in rows],
        "Gap": ["optimal" if row["optimal"] else _formatted(row["gap"], ".2%") for row in rows],
    }
    shown = [[title, *cells] for title, cells in columns.items() if any(cells)]
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in shown]
    heading = _instance_lines(first, sweep.swept)
    if all(row["mst"] == sweep.floor for row in rows):
        heading["MST"] = f"{sweep.floor:.8g}"
    lines = ["  ".join(cells).rstrip() for cells in zip(*aligned, strict=True)]
    return "\n".join([titled(heading), "", *lines])


def _savings(rows: Sequence[Mapping[str, Any]]) -> list[str]:
    """Return what each step saves on the one before."""
    pairs = pairwise([None, *(row["weight"] for row in rows)])
    return ["" if None in (old, new) else f"{old - new:.6g}" for old, new in pairs]  # type: ignore[operator]


def titled(lines: Mapping[str, str]) -> str:
    """Join lines of text, each behind its title."""
    return "\n".join(f"{title:<10}{text}" for title, text in lines.items())


def _instance_lines(result: "Result", swept: str | None = None) -> dict[str, str]:
    """Describe the request, without the rule that a sweep varies."""
    instance, rules = result.instance, result.rules.given()
    lines = {"Instance": f"{instance.name}: {_describe(instance)}"}
    lines |= _columns_read(instance.origin, getattr(result.rules.sites, "own_columns", ()))
    lines["Rules"] = ", ".join(_rule(*each) for each in rules.items() if each[0] != swept)
    lines["Roots"] = _first_few([str(instance.labels[root]) for root in result.limits.roots])
    return _tidied(lines)


def _rule(name: str, value: Any) -> str:
    if isinstance(value, tuple):
        return f"{len(value):,} {COUNTED_RULES[name].format('s' * (len(value) != 1))}"
    return name.replace("_", " ") + ("" if value is True else f" {value:.12g}")


def _tree_lines(result: "Result") -> dict[str, str]:
    """Name the gateways and the dropped nodes, and count the built links in use."""
    tree, lines = result.best.tree, {}
    if tree is not None and result.rules.gateways:
        lines["Gateways"] = _first_few(list(map(str, result.roots)))
    if tree is not None and tree.built is not None:
        lines["Links"] = f"{(~tree.built).sum():,} new, {tree.built.sum():,} built"
    lines["Dropped"] = _first_few(list(map(str, result.dropped)))
    return _tidied(lines)


def _tidied(lines: Mapping[str, str]) -> dict[str, str]:
    return {title: on_one_line(text) for title, text in lines.items() if text}


def _limits_met(result: "Result") -> dict[str, str]:
    limits, lines = result.limits, {}
    if limits.k is None:
        lines["Hops"] = f"{result.depth} (at most {limits.hops})"
    else:
        lines["Diameter"] = f"{result.diameter} (k = {limits.k})"
    if limits.max_degree is not None:
        others = " where no other cap applies" * bool(
            result.rules.root_degree or result.rules.sites
        )
        lines["Degree"] = f"{result.degree} (at most {limits.max_degree}{others})"
    return lines


def _advice_without_tree(result: "Result") -> str:
    if result.limits.max_degree is None and not result.rules.given():
        return ""
    if result.algorithm == "exact":
        return ". One may still exist: more time can decide"
    return ". One may still exist: more time may find it, and --algorithm exact can decide"


def _first_few(names: Sequence[str]) -> str:
    more = len(names) - MOST_NAMES_SHOWN
    return ", ".join([*names[:MOST_NAMES_SHOWN], *([f"and {more:,} more"] if more > 0 else [])])


def _columns_read(origin: Origin | None, of_rules: Sequence[str]) -> dict[str, str]:
    if origin is None:
        return {}
    used = [role if role == name else f"{role}: {name}" for role, name in origin.columns.items()]
    ignored = [part for part in origin.ignored if part not in of_rules]
    return {"Used": ", ".join([*used, *of_rules]), "Ignored": _first_few(ignored)}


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
