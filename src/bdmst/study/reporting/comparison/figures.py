"""The figures of a comparison: the gap against time, and the share of runs that reach a gap."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from math import ceil
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

from bdmst.formats.writing.figures import drawing
from bdmst.problem.arrays import Floats
from bdmst.study.planning.computations import Search
from bdmst.study.reporting.axes import (
    Styles,
    image_paths,
    legend_inches,
    plain_log_ticks,
    shared_legend,
    styles_of,
)
from bdmst.study.reporting.comparison.references import SAME_WEIGHT
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.runs import StoredRun
from bdmst.study.storing.traces import points_of
from bdmst.wording import counted

MOMENTS, MARKERS_ON_A_CURVE = 240, 5
# Beyond this many runs, the curves are drawn from a random sample of about this size.
MOST_RUNS_DRAWN = 20_000
# The time axis begins no earlier than this share of its end.
EARLIEST_SHARE, SHORTEST_SECONDS = 1e-4, 1e-5
MOST_SIZES, MOST_COLUMNS, MOST_BANDS = 6, 3, 5
# The axis of gaps is linear up to this percentage, so that it can show 0, and then logarithmic.
LINEAR_PERCENT = 0.1
PANEL_WIDTH, PANEL_HEIGHT, LEAST_WIDTH = 3.6, 3.3, 8.0
LINE_STYLES = ("-", "--", "-.")


class Progress(NamedTuple):
    """The searches, some moments in seconds, and the gap of their runs at each moment.

    `gaps` has a row for each run that is drawn, and `owners` the index of its search. A run's gap
    is NaN until it has a tree, and stays at its last value once it has stopped.
    """

    searches: pd.DataFrame
    moments: Floats
    owners: list[int]
    gaps: Floats

    def curves(self, searches: pd.DataFrame) -> Iterator[tuple[str, Floats]]:
        """Yield each algorithm of these searches with their rows of `gaps`."""
        for algorithm, own in searches.groupby("algorithm", sort=False):
            if len(gaps := self.gaps[np.isin(self.owners, own.index)]):
                yield algorithm, gaps


def progress_of(rows: pd.DataFrame, searches: Sequence[Search]) -> Progress:
    """Read the traces of the `searches` that the index of `rows` selects."""
    random, share = np.random.default_rng(0), min(1, MOST_RUNS_DRAWN / rows["runs"].sum())
    # Each algorithm has a run drawn on each size, so that no curve is empty.
    firsts = rows.drop_duplicates(["algorithm", "n"]).index
    counts = pd.Series(random.binomial(rows["runs"], share), rows.index)
    counts[firsts] = counts[firsts].clip(lower=1)
    counts = counts[counts > 0]
    recorded = recorded_runs([searches[index] for index in counts.index])
    # A search's runs are independent and alike, so its first ones are a random sample.
    drawn = (islice(runs, count) for (_, runs), count in zip(recorded, counts, strict=True))
    return sampled(rows, counts.index.repeat(counts).tolist(), chain.from_iterable(drawn))


def sampled(searches: pd.DataFrame, owners: list[int], runs: Iterable[StoredRun]) -> Progress:
    """Sample the traces of runs at moments that are evenly spaced on a logarithmic axis."""
    traces, longest = [], 10 * SHORTEST_SECONDS
    for run in runs:
        traces.append(np.reshape(sorted(point[1:] for point in points_of(run)), (-1, 2)).T)
        longest = max(longest, run["seconds"])
    last = 1.1 * longest
    first = 0.8 * min(seconds.min(initial=last / 10) for seconds, _ in traces)
    moments = np.geomspace(max(first, EARLIEST_SHARE * last, SHORTEST_SECONDS), last, MOMENTS)
    weights = np.empty((len(traces), MOMENTS))
    for row, (seconds, found) in zip(weights, traces, strict=True):
        so_far = np.r_[np.nan, np.minimum.accumulate(found)]
        row[:] = so_far[np.searchsorted(seconds, moments, side="right")]
    references = searches.loc[owners, ["reference"]].to_numpy()
    with np.errstate(divide="ignore", invalid="ignore"):
        gaps = np.where(weights == references, 0, weights / references - 1)
    return Progress(searches, moments, owners, gaps)


def write_gaps(progress: Progress, order: Sequence[str], stem: Path) -> None:
    """Draw each algorithm's median gap against time, with a panel for each size if they are few."""
    groups = list(_groups(progress.searches, by_size=True))
    if len(groups) > MOST_SIZES:
        groups = list(_groups(progress.searches, by_size=False))
    rows = ceil(len(groups) / MOST_COLUMNS)
    columns, styles = ceil(len(groups) / rows), _styles(progress.searches, order)
    with drawing(*_size(rows, columns, styles), *image_paths(stem)) as figure:
        panels = figure.subplots(rows, columns, squeeze=False, sharey=True)
        for panel, (title, searches) in zip(panels.flat, groups, strict=False):
            _draw_gaps(panel, progress, searches, styles)
            panel.set_title(title)
        for panel in panels.flat[len(groups) :]:
            panel.set_visible(False)
        _scale_gaps(panels[0, 0], progress)
        for panel in panels[:, 0]:
            panel.set_ylabel("Gap to the lightest tree known")
        band = ", and their middle half" * (len(order) <= MOST_BANDS)
        _finish(
            figure, progress, f"Gap against time, measured: the median of the runs{band}", styles
        )


def _draw_gaps(panel: Axes, progress: Progress, searches: pd.DataFrame, styles: Styles) -> None:
    for algorithm, gaps in progress.curves(searches):
        # A run without a tree counts as the worst, and a quantile that falls on one is not drawn.
        ordered = np.sort(100 * gaps, axis=0)
        low, high = ordered[(len(gaps) - 1) // 4], ordered[-1 - (len(gaps) - 1) // 4]
        median = (ordered[(len(gaps) - 1) // 2] + ordered[len(gaps) // 2]) / 2
        style = styles[algorithm]
        shown = np.flatnonzero(np.isfinite(median)).tolist()
        marked = [*(at for at in style["markevery"] if at in shown), *shown[:1]]
        panel.plot(progress.moments, median, **style)[0].set_markevery(marked)
        if len(styles) <= MOST_BANDS:
            panel.fill_between(progress.moments, low, high, color=style["color"], alpha=0.15, lw=0)
    if not any(np.isfinite(line.get_ydata()).any() for line in panel.lines):
        panel.text(0.5, 0.5, "Most runs gave no tree", ha="center", transform=panel.transAxes)
    _scale_time(panel, progress)


def _scale_gaps(panel: Axes, progress: Progress) -> None:
    """Scale the axis of gaps, which all panels share."""
    finite = 100 * progress.gaps[np.isfinite(progress.gaps)]
    if len(finite) and finite.min() > LINEAR_PERCENT:
        panel.set_yscale("log")
        plain_log_ticks(panel.yaxis)
    else:
        panel.set_yscale("symlog", linthresh=LINEAR_PERCENT, linscale=0.5)
        tops = np.array([each.dataLim.ymax for each in panel.figure.axes])
        panel.set_ylim(-0.2 * LINEAR_PERCENT, 1.5 * tops[np.isfinite(tops)].max(initial=1))
    panel.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}%"))
    panel.yaxis.set_minor_locator(NullLocator())


def write_shares(
    progress: Progress, order: Sequence[str], targets: Sequence[float], stem: Path
) -> None:
    """Draw the share of runs that have reached a gap against time, with a panel for each target."""
    groups = list(_groups(progress.searches, by_size=False))
    styles = _styles(progress.searches, order)
    with drawing(*_size(len(groups), len(targets), styles), *image_paths(stem)) as figure:
        panels = figure.subplots(len(groups), len(targets), squeeze=False, sharey=True)
        for row, (title, searches) in zip(panels, groups, strict=True):
            for panel, target in zip(row, sorted(targets, reverse=True), strict=True):
                for algorithm, gaps in progress.curves(searches):
                    share = 100 * np.mean(gaps <= target + SAME_WEIGHT, axis=0)
                    panel.plot(progress.moments, share, **styles[algorithm])
                panel.set_title(f"Within {100 * target:g}%" if target else "At the reference")
                panel.set_ylim(-4, 104)
                _scale_time(panel, progress)
            row[0].set_ylabel(f"Share of runs, %\n{title}")
        heading = "Runs that have come this near the lightest tree known, measured"
        _finish(figure, progress, heading, styles)


def _groups(searches: pd.DataFrame, by_size: bool) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield titled parts of the searches, in each of which all algorithms ran the same problems."""
    algorithms = searches.groupby("problem")["algorithm"].transform("nunique")
    for keys, own in searches.groupby([-algorithms, "n"] if by_size else [-algorithms]):
        least, most = own["n"].min(), own["n"].max()
        size = f"n = {least:,}" + f" to {most:,}" * int(least < most)
        title = f"{size}, {counted(own['unit'].nunique(), 'instance')}"
        yield title + "\nwith roots or a cap" * int(-keys[0] < algorithms.max()), own


def _styles(searches: pd.DataFrame, order: Sequence[str]) -> Styles:
    """Return the styles in `order`, with staggered markers so that equal curves all show."""
    styles = styles_of(searches["algorithm"], capitals=False)
    spacing = MOMENTS // MARKERS_ON_A_CURVE
    for index, (algorithm, style) in enumerate(styles.items()):
        runs, valid = searches.loc[searches["algorithm"] == algorithm, ["runs", "valid"]].sum()
        if valid < runs:
            style["label"] += f" ({runs - valid:,} of {counted(runs, 'run')} failed)"
        style["markevery"] = list(range(MOMENTS - 1 - index * spacing // len(styles), 0, -spacing))
        style["linestyle"] = LINE_STYLES[index // MOST_BANDS % len(LINE_STYLES)]
        style |= {"markersize": 5, "linewidth": 1.4}
    return {algorithm: styles[algorithm] for algorithm in order}


def _size(rows: int, columns: int, styles: Styles) -> tuple[float, float]:
    width = max(LEAST_WIDTH, PANEL_WIDTH * columns)
    labels = [style["label"] for style in styles.values()]
    return width, 0.6 + PANEL_HEIGHT * rows + legend_inches(labels, width)


def _scale_time(panel: Axes, progress: Progress) -> None:
    panel.set(
        xscale="log", xlim=(progress.moments[0], 1.15 * progress.moments[-1]), xlabel="Seconds"
    )
    plain_log_ticks(panel.xaxis)


def _finish(figure: Figure, progress: Progress, title: str, styles: Styles) -> None:
    if (drawn := len(progress.owners)) < (runs := progress.searches["runs"].sum()):
        title += f"\nFrom a random sample of {drawn:,} of the {runs:,} runs"
    figure.suptitle(title)
    shared_legend(figure, figure.axes, order=[style["label"] for style in styles.values()])
