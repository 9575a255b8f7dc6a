"""A picture of weight against a limit, with the MST as its floor."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.figures import BLUE, GREY, ORANGE
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

SIZE_INCHES = 7, 4.4


def draw_curve(
    panel: Axes, instance: Instance, limits: Limits, rows: Sequence[Mapping[str, Any]]
) -> None:
    """Draw the weights and lower bounds in the rows of a sweep."""
    steps, floor = [row["hops" if limits.roots else "k"] for row in rows], rows[0]["mst"]
    weights, bounds = (
        np.array([row[key] for row in rows], float) for key in ("weight", "lower_bound")
    )
    panel.plot(steps, weights, "o-", color=BLUE, markersize=4, label="Best tree found")
    if (bounds < weights).any():
        panel.plot(steps, bounds, "^:", color=ORANGE, markersize=4, label="Lower bound")
    if (is_proven := bounds >= weights).any():
        proven = np.array(steps)[is_proven], weights[is_proven]
        panel.plot(*proven, "o", color=BLUE, markersize=9, fillstyle="none", label="Proven optimal")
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
