"""The page of claims and verdicts."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

import pandas as pd

from bdmst.formats.atomic import write_atomically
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
from bdmst.study.reporting.tables import Column, Table, html_page
from bdmst.study.storing.tidy import read_csv

TITLE = "The paper's claims, tested"
FINDING_COLUMNS = (
    Column("subject", "Comparison"),
    Column("count", "Observations", "{:d}"),
    Column("effect", "Effect"),
    Column("interval", "Interval"),
    Column("claimed", "Claimed"),
    Column("verdict", "Verdict"),
)


def write(runs: Path, samples: Path, walks: Path, rival_runs: Path, stem: Path) -> None:
    """`rival_runs` need not exist."""
    claims = [
        *catalogue.initializer_claims(read_csv(samples)),
        catalogue.mutation_claim(read_csv(walks), read_csv(samples)),
        *catalogue.initialization_claims(read_csv(runs)),
        *catalogue.rival_claims(read_csv(rival_runs) if rival_runs.exists() else None),
    ]
    family_size = sum(len(claim.comparisons) for claim in claims)
    findings = [[judge(each, family_size) for each in claim.comparisons] for claim in claims]
    overview = _overview(claims, findings, family_size)
    details = [
        Table(claim.statement, pd.DataFrame(map(_row, own)), FINDING_COLUMNS, [claim.method])
        for claim, own in zip(claims, findings, strict=True)
    ]
    sections = [overview.markdown(), *(table.markdown(level=2) for table in details)]
    write_atomically(stem.with_suffix(".md"), "\n".join(sections))
    body = "".join(table.html() for table in [overview, *details])
    write_atomically(stem.with_suffix(".html"), html_page(TITLE, body))


def _overview(
    claims: Sequence[catalogue.Claim], findings: Sequence[Sequence[Finding]], family_size: int
) -> Table:
    rows = pd.DataFrame(
        {"claim": claim.statement, "verdict": overall(own), "parts": _tally(own)}
        for claim, own in zip(claims, findings, strict=True)
    )
    columns = (
        Column("claim", "Claim (section)"),
        Column("verdict", "Verdict"),
        Column("parts", "Comparisons"),
    )
    notes = (
        f"Each comparison is a t interval for a mean effect. The {family_size} intervals are "
        f"Bonferroni-corrected, so all hold at once with {1 - FAMILY_ERROR_RATE:.0%} confidence.",
        "A comparison holds if its interval lies inside the claimed range, fails if it lies "
        "outside, and is inconclusive otherwise. So a claim of no difference holds only if the "
        "interval is narrow. The ranges are our reading of the paper's words. A claim holds if all "
        "its comparisons do, and fails if one does.",
        f"A comparison is not tested if it has fewer than {LEAST_OBSERVATIONS} observations or "
        "rests on an infeasible or missing run.",
    )
    return Table(TITLE, rows, columns, notes)


def _tally(findings: Sequence[Finding]) -> str:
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
