"""The page of the main study's claims, and the tables that the page of verdicts shares with it."""

from collections.abc import Sequence
from math import inf
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bdmst.study.planning.grids import searches_of
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.cautions import departures
from bdmst.study.reporting.claims import catalogue
from bdmst.study.reporting.claims.inference import (
    FAMILY_ERROR_RATE,
    LEAST_OBSERVATIONS,
    UNTESTED,
    Comparison,
    Finding,
    judge,
    overall,
)
from bdmst.study.reporting.frames import read_csv
from bdmst.study.reporting.tables import Column, Table, write_pages
from bdmst.study.storing.records import current_header

TITLE = "The paper's claims, tested"
SUFFIXES = (".md", ".html")
FINDING_COLUMNS = (
    Column("subject", "Comparison"),
    Column("count", "Observations", "{:d}"),
    Column("effect", "Effect"),
    Column("interval", "Interval"),
    Column("claimed", "Claimed"),
    Column("verdict", "Verdict"),
)


class JudgedClaim(NamedTuple):
    """A claim, with the finding for each of its comparisons."""

    claim: catalogue.Claim
    findings: list[Finding]


def write(plan: Plan, runs: Path, samples: Path, walks: Path, rival_runs: Path, stem: Path) -> None:
    """Write the page as Markdown and HTML, with measured rivals if `rival_runs` is current."""
    judged = judge_all(all_claims(plan, runs, samples, walks, rival_runs))
    hint = "The target verdicts repeats these tests on more runs, from a new seed."
    note = " ".join([*departures(plan, runs), hint])
    write_pages(stem, [overview(TITLE, judged, note), *map(details, judged)], SUFFIXES)


def all_claims(
    plan: Plan, runs: Path, samples: Path, walks: Path, rival_runs: Path
) -> list[catalogue.Claim]:
    """Return all of the paper's claims, with their observations from the given CSV files."""
    # No other target makes the rivals' table again, so it may be left from other settings.
    has_rivals = rival_runs.exists() and all(map(current_header, searches_of(plan, "rivals")))
    return [
        *catalogue.initializer_claims(read_csv(samples)),
        catalogue.mutation_claim(read_csv(walks), read_csv(samples)),
        *catalogue.initialization_claims(read_csv(runs)),
        *catalogue.rival_claims(read_csv(rival_runs) if has_rivals else None),
    ]


def judge_all(
    claims: Sequence[catalogue.Claim], family_size: int | None = None
) -> list[JudgedClaim]:
    """Judge every comparison, corrected for `family_size` of them or else for their number."""
    size = family_size or sum(len(claim.comparisons) for claim in claims)
    return [
        JudgedClaim(claim, [judge(each, size) for each in claim.comparisons]) for claim in claims
    ]


def count_comparisons(judged: Sequence[JudgedClaim]) -> int:
    """Return the number of comparisons, which is the size of the Bonferroni family."""
    return sum(len(each.findings) for each in judged)


def details(judged: JudgedClaim) -> Table:
    """Return the table of one claim's comparisons."""
    claim, findings = judged
    return Table(
        claim.statement, pd.DataFrame(map(_row, findings)), FINDING_COLUMNS, [claim.method]
    )


def overview(title: str, judged: Sequence[JudgedClaim], first_note: str) -> Table:
    """Return the table with a row for each claim and its verdict."""
    rows = pd.DataFrame(
        {"claim": claim.statement, "verdict": overall(findings), "parts": _tally(claim, findings)}
        for claim, findings in judged
    )
    columns = (
        Column("claim", "Claim (section)"),
        Column("verdict", "Verdict"),
        Column("parts", "Comparisons"),
    )
    notes = (
        first_note,
        f"Each comparison is a t interval for a mean effect. The {count_comparisons(judged)} "
        "intervals are Bonferroni-corrected, so all hold at once with "
        f"{1 - FAMILY_ERROR_RATE:.0%} confidence.",
        "A comparison holds if its interval lies inside the claimed range, fails if it lies "
        "outside, and is inconclusive otherwise. So a claim of no difference holds only if the "
        "interval is narrow. The ranges are our reading of the paper's words. A claim holds if all "
        "its comparisons do, and fails if one does.",
        f"A comparison is not tested if it has fewer than {LEAST_OBSERVATIONS} observations or "
        "rests on an infeasible or missing run.",
    )
    return Table(title, rows, columns, notes)


def _tally(claim: catalogue.Claim, findings: Sequence[Finding]) -> str:
    if claim.tested_by:
        return f"needs the target {claim.tested_by}"
    verdicts = [finding.verdict for finding in findings]
    return ", ".join(f"{name}: {verdicts.count(name)}" for name in dict.fromkeys(verdicts))


def _row(finding: Finding) -> dict[str, object]:
    unit, tested = finding.comparison.unit, finding.verdict != UNTESTED
    return {
        "subject": finding.comparison.subject,
        "count": finding.count,
        "effect": f"{finding.effect:+.2f}{unit}" if tested else None,
        "interval": f"{finding.low:+.2f} to {finding.high:+.2f}{unit}" if tested else None,
        "claimed": _claimed_range(finding.comparison),
        "verdict": finding.verdict,
    }


def _claimed_range(comparison: Comparison) -> str:
    if comparison.low == -inf:
        return f"below {comparison.high:g}{comparison.unit}"
    if comparison.high == inf:
        return f"above {comparison.low:g}{comparison.unit}"
    return f"{comparison.low:g} to {comparison.high:g}{comparison.unit}"
