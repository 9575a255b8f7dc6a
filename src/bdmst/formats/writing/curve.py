"""A picture of weight against a limit, with the MST as its floor."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bdmst.formats.writing.escaping import on_one_line
from bdmst.formats.writing.figures import BLUE, GREY, ORANGE
from bdmst.problem.arrays import Floats
from bdmst.problem.instance import Instance
from bdmst.problem.limits import Limits

SIZE_INCHES = 7, 4.4
AXIS_LABELS = {
    "k": "Most edges on any path, k",
    "hops": "Most hops from a root",
    "gateways": "Number of gateways",
    "max_length": "Longest new link allowed",
}


def draw_curve(
    panel: Axes, instance: Instance, limits: Limits, rows: Sequence[Mapping[str, Any]]
) -> None:
    """Draw the weights and lower bounds in the rows of a sweep."""
    swept = next(iter(rows[0]))
    steps, floors = ([row[key] for row in rows] for key in (swept, "mst"))
    weights, bounds = (
        np.array([row[key] for row in rows], float) for key in ("weight", "lower_bound")
    )
    panel.plot(steps, weights, "o-", color=BLUE, markersize=4, label="Best tree found")
    if (bounds < weights).any():
        panel.plot(steps, bounds, "^:", color=ORANGE, markersize=4, label="Lower bound")
    if (is_proven := bounds >= weights).any():
        proven = np.array(steps)[is_proven], weights[is_proven]
        panel.plot(*proven, "o", color=BLUE, markersize=9, fillstyle="none", label="Proven optimal")
    if len(set(floors)) > 1:
        panel.plot(steps, floors, "--", color=GREY, label="No limit (lightest forest)")
    else:
        _draw_floor(panel, floors[0])
    _note_dropped(panel, steps, weights, [row.get("dropped") for row in rows])
    panel.xaxis.set_major_locator(MaxNLocator(integer=swept != "max_length", min_n_ticks=1))
    unit = " (km)" * instance.is_on_earth
    cap = "" if limits.max_degree is None else f", degree at most {limits.max_degree}"
    panel.set(
        xlabel=AXIS_LABELS[swept] + unit * (swept == "max_length"),
        ylabel="Weight" + unit,
        title=on_one_line(instance.name) + cap,
    )
    panel.legend()


def _note_dropped(
    panel: Axes, steps: Sequence[float], weights: Floats, counts: Sequence[int | None]
) -> None:
    """Say where the number of dropped nodes changes, as the weight may then rise."""
    for step, weight, (before, count) in zip(
        steps, weights, pairwise([None, *counts]), strict=True
    ):
        if count not in (None, before) and any(counts):
            offset: dict[str, Any] = {"xytext": (4, -14), "textcoords": "offset points"}
            panel.annotate(f"{count:,} dropped", (step, weight), fontsize=8, **offset)


def _draw_floor(panel: Axes, floor: float) -> None:
    panel.axhline(floor, color=GREY, linestyle="--", label="No limit (MST)")
    if floor:
        conversions: Any = (lambda weight: weight / floor - 1, lambda up: floor * (1 + up))
        shares = panel.secondary_yaxis("right", functions=conversions)
        shares.set_ylabel("Above the MST")
        shares.yaxis.set_major_formatter(PercentFormatter(1))
