"""The tables of a comparison. Most take a row for each search, as `outputs` prepares them."""

from collections.abc import Iterable
from math import comb, isnan

import pandas as pd

from bdmst.study.reporting.comparison import ranking
from bdmst.study.reporting.gaps import ROW
from bdmst.study.reporting.tables import Column, Table
from bdmst.study.storing.tidy import FAILURE_COLUMNS
from bdmst.wording import counted

PRECISE, WHOLE, PERCENT, SECONDS = "{:,.4f}", "{:d}", "{:.2%}", "{:.3f}"
INSTANCE, BOUND = Column("instance", "Instance"), Column("k", "k", WHOLE)
ALGORITHM = Column("algorithm", "Algorithm")
GAP_CSV_COLUMNS = [
    *("instance", "n", "k", "algorithm", "runs", "valid", "mean", "reference", "gap"),
    *("reference_status", "lower_bound", "best", "best_gap", "sd", "mean_of_valid", "hits"),
    *("seconds", "time_limit"),
]
# A run that ends later than this, compared with its limit, has had an advantage worth a note.
OVERRUN_FACTOR, OVERRUN_SECONDS = 1.2, 0.05
FAILURE_CSV_COLUMNS = [*ROW, "algorithm", "run", "outcome", *FAILURE_COLUMNS]


def gaps(searches: pd.DataFrame) -> Table:
    """Return the table with a row for each search."""
    columns = (
        *(INSTANCE, BOUND, Column("reference", "Reference", PRECISE)),
        *(Column("reference_status", "Known as"), ALGORITHM, Column("status", "Runs")),
        *(Column("mean", "Mean", PRECISE), Column("sd", "SD", PRECISE)),
        *(Column("gap", "Gap", PERCENT), Column("best_gap", "Gap of the best run", PERCENT)),
        *(Column("hits", "Hits", WHOLE), Column("seconds", "Seconds a run", SECONDS)),
    )
    notes = [
        "All figures are measured. The reference is the lightest tree known, from the records that "
        "come with bdmst, from exact, or from these runs. The gap is mean / reference - 1, and a "
        "hit is a run that reaches the reference."
    ]
    if searches["mean"].isna().any():
        notes.append("A mean is left empty if a run gave no valid tree, as it would flatter.")
    if searches["has_roots"].any():
        notes.append("On an instance with roots, k counts the hops from them.")
    return Table("Gaps by instance, bound and algorithm", searches, columns, notes)


def ranks(searches: pd.DataFrame, further_notes: Iterable[str]) -> Table:
    """Return the table with a row for each algorithm, the best first."""
    unit_ranks, shared = ranking.ranks(searches), ranking.shared_problems(searches)
    by_unit = shared.groupby(["algorithm", "unit"])["gap"].mean(skipna=False)
    table = (
        shared.groupby("algorithm", sort=False)
        .agg(
            instances=("unit", "nunique"),
            **{name: (name, "sum") for name in ("runs", "valid", "hits")},
            seconds=("seconds", "mean"),
        )
        .assign(mean_rank=unit_ranks.mean(), gap=by_unit.groupby("algorithm").mean(skipna=False))
    )
    columns = (
        *(ALGORITHM, Column("mean_rank", "Mean rank", "{:.2f}")),
        *(Column("gap", "Mean gap", PERCENT), Column("instances", "Instances", WHOLE)),
        *(Column("runs", "Runs", WHOLE), Column("valid", "Valid", WHOLE)),
        *(Column("hits", "Hits", WHOLE), Column("seconds", "Seconds a run", SECONDS)),
    )
    notes = [
        _friedman_note(unit_ranks),
        "Rank 1 is best. Each instance ranks the algorithms once, over all its bounds: first by "
        "their share of failed runs, and then by their mean gap to the lightest tree known. Ties "
        "share their ranks. A hit is a run that reaches that tree's weight.",
        *_cautions(searches, shared),
        *further_notes,
    ]
    rows = table.sort_values("mean_rank", kind="stable").reset_index()
    return Table("The algorithms compared, by mean rank", rows, columns, notes)


def _friedman_note(unit_ranks: pd.DataFrame) -> str:
    units, algorithms = unit_ranks.shape
    statistic, p = ranking.friedman(unit_ranks)
    if algorithms < 3:
        return "There is no Friedman test, as it takes three algorithms."
    if isnan(p):
        return (
            f"There is no Friedman test: with {counted(units, 'instance')} there are too few to "
            f"tell, as it takes {ranking.least_units(1)}."
        )
    verdict = "The algorithms differ" if p <= ranking.ERROR_RATE else "No difference is found"
    return (
        f"{verdict} at the {ranking.ERROR_RATE:.0%} level, by the Friedman test on {units} "
        f"instances: chi-squared = {statistic:.2f} with {algorithms - 1} degrees of freedom, "
        f"p = {p:.2g}."
    )


def _cautions(searches: pd.DataFrame, shared: pd.DataFrame) -> Iterable[str]:
    if shared["mean"].isna().any():
        yield "A mean gap is left empty if a run gave no valid tree, as it would flatter."
    if len(shared) < len(searches):
        counts = searches.groupby("algorithm", sort=False)["problem"].nunique()
        absent = ", ".join(counts.index[counts < searches["problem"].nunique()])
        left_out = ", ".join(searches.drop(shared.index)["instance"].unique())
        yield f"This table leaves out {left_out}, where these could not be run: {absent}."
    limits = searches["time_limit"]
    if searches["algorithm"].nunique() > 1 and (limits.isna().any() or limits.nunique() > 1):
        yield "The algorithms had no common time limit, so read the ranks beside the seconds."
    longest = searches["longest_of_valid"]
    overruns = (longest / limits)[longest > OVERRUN_FACTOR * limits + OVERRUN_SECONDS]
    for algorithm, factor in overruns.groupby(searches["algorithm"], sort=False).max().items():
        yield f"A run of {algorithm} took {factor:.1f} times its time limit, and its tree counts."


def tests(searches: pd.DataFrame, order: list[str]) -> Table:
    """Return the table with a row for each pair of algorithms, sorted as `order` has them."""
    pairs = ranking.pairwise(searches).sort_values(
        ["algorithm", "other"], key=lambda names: names.map(order.index)
    )
    columns = (
        *(ALGORITHM, Column("other", "Against")),
        *(Column(key, key.capitalize(), WHOLE) for key in ("instances", "wins", "ties", "losses")),
        *(Column("p", "p", "{:.2g}"), Column("p_holm", "p, corrected", "{:.2g}")),
        Column("verdict", "Verdict"),
    )
    if pairs.empty:
        return Table("Pairwise tests", pairs, columns, ["One algorithm makes no pair to test."])
    notes = [
        "Two-sided Wilcoxon signed-rank tests, with one difference in mean gap for each instance "
        "that both algorithms ran. A difference in failed runs outweighs any in the gap. With "
        f"Holm's correction for {counted(len(pairs), 'pair')}, the chance of any false verdict of "
        f"better is at most {ranking.ERROR_RATE:.0%}. To find no difference is not to show "
        "that two algorithms are equal."
    ]
    if (pairs["verdict"] == ranking.TOO_FEW).any():
        notes.append(
            f"With {len(order)} algorithms it takes {ranking.least_units(comb(len(order), 2))} "
            "instances to tell any two apart, even if one wins on all. More runs or bounds do not "
            "count as instances."
        )
    return Table("Pairwise tests", pairs, columns, notes)


def failed_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs without a valid tree, each with a cause."""
    failed = runs[runs["weight"].isna()].reindex(columns=FAILURE_CSV_COLUMNS)
    # A built-in algorithm has no other way to fail, and no log.
    return failed.assign(
        cause=failed["cause"].astype(object).fillna("it found no tree within the limits")
    )


def failures(failed: pd.DataFrame) -> Table:
    """Return the table of `failed_runs`, with a row for each algorithm and cause."""
    keys = ["algorithm", "outcome", "cause"]
    counts = failed.groupby(keys)["run"].transform("size")
    rows = failed.assign(runs=counts).drop_duplicates(keys)
    columns = (
        *(ALGORITHM, Column("outcome", "Outcome"), Column("cause", "Cause")),
        *(Column("runs", "Runs", WHOLE), Column("instance", "First on"), BOUND),
        Column("log", "Its log"),
    )
    note = "compare-failures.csv lists each of these runs with its log."
    return Table("Failed runs", rows, columns, ["No run failed." if failed.empty else note])
