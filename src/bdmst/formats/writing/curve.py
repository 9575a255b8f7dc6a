"""A picture of weight against a limit, with the MST as its floor."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.figures import BLUE, GREY, ORANGE, drawing
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits


def plot_curve(
    instance: Instance, limits: Limits, rows: Sequence[Mapping[str, Any]], path: Path
) -> None:
    """The rows are a sweep's. The format is that of the path's suffix."""
    steps, floor = [row["hops" if limits.roots else "k"] for row in rows], rows[0]["mst"]
    weights, bounds = (
        np.array([row[key] for row in rows], float) for key in ("weight", "lower_bound")
    )
    with drawing(7, 4.4, path) as figure:
        panel = figure.subplots()
        panel.plot(steps, weights, "o-", color=BLUE, markersize=4, label="Best tree found")
        if (bounds < weights).any():
            panel.plot(steps, bounds, "^:", color=ORANGE, markersize=4, label="Lower bound")
        if (is_proven := bounds >= weights).any():
            proven = np.array(steps)[is_proven], weights[is_proven]
            panel.plot(
                *proven, "o", color=BLUE, markersize=9, fillstyle="none", label="Proven optimal"
            )
        panel.axhline(floor, color=GREY, linestyle="--", label="No limit (MST)")
        if floor:
            conversions: Any = (lambda weight: weight / floor - 1, lambda up: floor * (1 + up))
            shares = panel.secondary_yaxis("right", functions=conversions)
            shares.set_ylabel("Above the MST")
            shares.yaxis.set_major_formatter(PercentFormatter(1))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        cap = "" if limits.max_degree is None else f", degree at most {limits.max_degree}"
        panel.set(
            xlabel="Most hops from a root" if limits.roots else "Most edges on any path, k",
            ylabel="Weight (km)" if instance.is_on_earth else "Weight",
            title=on_one_line(instance.name) + cap,
        )
        panel.legend()
