"""Write all that the target `compare` makes, from the records of the runs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.formats.writing.escaping import on_one_line
from bdmst.study.best_known import Problem
from bdmst.study.planning.jobs import Job
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.comparison import figures, news, tables
from bdmst.study.reporting.comparison.references import CONTRADICTED, Reference, references_of
from bdmst.study.reporting.gaps import gap
from bdmst.study.reporting.tables import write_pages
from bdmst.study.storing.records import recorded_runs
from bdmst.study.storing.tidy import runs_table, write_csv
from bdmst.study.storing.traces import traces_table

MOST_RECORDS_ANNOUNCED = 5


def write(settings: Mapping[str, Any], folder: Path) -> None:
    """Write the tables and figures into `folder`, and the console's lines into its compare/.

    There, notices.txt names the failures and new records, and alarms.txt the contradicted proofs.
    """
    plan = Plan(settings)
    compared = list(recorded_runs(plan.jobs("main").values()))
    references = references_of(compared, recorded_runs(plan.jobs("references").values()))
    jobs = pd.DataFrame(_job_rows([job for job, _ in compared], references))
    runs = runs_table(compared).drop(columns="lower_bound").merge(jobs, on=tables.JOB)
    runs = runs.astype({"weight": float, "time_limit": float})
    runs["gap"] = gap(runs["weight"], runs["reference"])
    distinct = runs.drop_duplicates(["problem", "algorithm", "run"])

    changed = [reference for reference in references.values() if reference.is_news]
    alarms = [news.saved(each) for each in changed if each.status == CONTRADICTED]
    records = [news.saved(each) for each in changed if each.status != CONTRADICTED]
    gaps, ranks, failed = tables.gaps(runs), tables.ranks(distinct), tables.failed_runs(runs)
    order = ranks.data["algorithm"].tolist()
    tests, failures = tables.tests(distinct, order), tables.failures(failed)

    page = [*news.tables(alarms, records), ranks, tests, *[failures] * (len(failed) > 0), gaps]
    write_pages(folder / "compare", page)
    write_csv(gaps.data[tables.GAP_CSV_COLUMNS], folder / "compare.csv")
    ranks.write(folder / "compare-ranks")
    tests.write(folder / "compare-tests")
    failures.write(folder / "compare-failures", tidy=failed)
    progress = figures.progress_of(distinct, traces_table(compared))
    figures.write_gaps(progress, order, folder / "compare-gaps")
    targets = settings["compare"]["target_gaps"]
    figures.write_shares(progress, order, targets, folder / "compare-shares")
    _write_lines(folder / "compare/notices.txt", _notices(runs, failed, records, folder))
    _write_lines(folder / "compare/alarms.txt", map(news.alarm_line, alarms))


def _job_rows(
    jobs: Iterable[Job], references: Mapping[Problem, Reference]
) -> Iterator[dict[str, Any]]:
    numbers = {problem: number for number, problem in enumerate(references)}
    for job in jobs:
        yield {
            "instance": job.source.name,
            "k": job.k,
            "algorithm": job.algorithm,
            "unit": job.problem.fingerprint,
            "problem": numbers[job.problem],
            "has_roots": job.source.counts_hops,
            "time_limit": job.time_limit,
            **references[job.problem].columns(),
        }


def _notices(
    runs: pd.DataFrame, failed: pd.DataFrame, records: Sequence[news.News], folder: Path
) -> Iterator[str]:
    if len(failed):
        counts = failed.groupby("algorithm", sort=False).size()
        yield (
            f"{len(failed):,} of {tables.counted(len(runs), 'run')} gave no valid tree: "
            f"{', '.join(f'{count:,} of {name}' for name, count in counts.items())}. "
            f"{folder / 'compare-failures.md'} has the causes and logs."
        )
    yield from map(news.record_line, records[:MOST_RECORDS_ANNOUNCED])
    if len(records) > MOST_RECORDS_ANNOUNCED:
        yield f"{folder / 'compare.md'} lists all {len(records)} new best known trees."


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    write_atomically(path, "".join(f"{on_one_line(line)}\n" for line in lines))
