"""Write all that the target `compare` makes, without holding all the runs in memory."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
from bdmst.study.best_known import Problem
from bdmst.study.planning.computations import Search
from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.cautions import changed_parameters, mixed_processors
from bdmst.study.reporting.comparison import figures, news, tables
from bdmst.study.reporting.comparison.references import (
    CONTRADICTED,
    SAME_WEIGHT,
    Reference,
    references_of,
)
from bdmst.study.reporting.frames import parts_of, read_summary, write_csv
from bdmst.study.reporting.gaps import gap
from bdmst.study.reporting.tables import write_pages
from bdmst.wording import counted

MOST_RECORDS_ANNOUNCED = 5


def write(plan: Plan, folder: Path) -> None:
    """Compare the runs in the folder's runs.csv, and write the tables and figures beside it.

    The console's lines go into its compare/. There, notices.txt names the failures and new records,
    and alarms.txt the contradicted proofs.
    """
    searches, summary = searches_of(plan, "main"), read_summary(folder / "runs.csv")
    references = references_of(searches, summary, searches_of(plan, "references"))
    rows = summary.join(pd.DataFrame(_about(searches, references)).astype({"time_limit": float}))
    rows["gap"], rows["best_gap"] = (gap(rows[key], rows["reference"]) for key in ("mean", "best"))
    rows["hits"], failed = _hits_and_failures(folder / "runs.csv", rows)
    distinct = rows.drop_duplicates(["problem", "algorithm"])

    cautions = [*changed_parameters(plan.entries), *mixed_processors(searches)]
    changed = [reference for reference in references.values() if reference.is_news]
    alarms = [news.saved(each) for each in changed if each.status == CONTRADICTED]
    records = [news.saved(each) for each in changed if each.status != CONTRADICTED]
    gaps, ranks = tables.gaps(rows), tables.ranks(distinct, cautions)
    order = ranks.data["algorithm"].tolist()
    tests, failures = tables.tests(distinct, order), tables.failures(failed)

    shown = [ranks, tests, failures, gaps] if len(failed) else [ranks, tests, gaps]
    write_pages(folder / "compare", [*news.tables(alarms, records), *shown])
    write_csv(rows[tables.GAP_CSV_COLUMNS], folder / "compare.csv")
    ranks.write(folder / "compare-ranks")
    tests.write(folder / "compare-tests")
    failures.write(folder / "compare-failures", tidy=failed)
    progress = figures.progress_of(distinct, searches)
    figures.write_gaps(progress, order, folder / "compare-gaps")
    targets = plan.settings["compare"]["target_gaps"]
    figures.write_shares(progress, order, targets, folder / "compare-shares")
    notices = _notices(rows["runs"].sum(), failed, records, folder)
    _write_lines(folder / "compare/notices.txt", notices)
    _write_lines(folder / "compare/alarms.txt", map(news.alarm_line, alarms))


def _about(
    searches: Iterable[Search], references: Mapping[Problem, Reference]
) -> Iterator[dict[str, Any]]:
    numbers = {problem: number for number, problem in enumerate(references)}
    for search in searches:
        yield {
            "unit": (problem := search.problem).fingerprint,
            "problem": numbers[problem],
            "has_roots": search.source.counts_hops,
            "time_limit": search.entry.time_limit,
            **references[problem].columns(),
        }


def _hits_and_failures(runs: Path, searches: pd.DataFrame) -> tuple[list[int], pd.DataFrame]:
    """Return how many runs of each search reach its reference, and the runs without a tree."""
    hits: list[int] = []
    failed = []
    for part in parts_of(runs):
        search = len(hits) + (part["run"] == 1).cumsum() - 1
        is_hit = gap(part["weight"], search.map(searches["reference"])) <= SAME_WEIGHT
        hits += is_hit.groupby(search).sum().tolist()
        failed.append(tables.failed_runs(part))
    return hits, pd.concat(failed)


def _notices(
    runs: int, failed: pd.DataFrame, records: Sequence[news.News], folder: Path
) -> Iterator[str]:
    if len(failed):
        counts = failed.groupby("algorithm", sort=False).size()
        yield (
            f"{len(failed):,} of {counted(runs, 'run')} gave no valid tree: "
            f"{', '.join(f'{count:,} of {name}' for name, count in counts.items())}. "
            f"{folder / 'compare-failures.md'} has the causes and logs."
        )
    yield from map(news.record_line, records[:MOST_RECORDS_ANNOUNCED])
    if len(records) > MOST_RECORDS_ANNOUNCED:
        yield f"{folder / 'compare.md'} lists all {len(records)} new best known trees."


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    write_atomically(path, "".join(f"{on_one_line(line)}\n" for line in lines))
