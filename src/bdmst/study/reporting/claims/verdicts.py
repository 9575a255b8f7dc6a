"""The page of verdicts: the claims on new data, and under other interpretations of the EA."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from bdmst.study.planning.grids import interpretation_grids
from bdmst.study.planning.plan import Plan
from bdmst.study.reporting.cautions import departures
from bdmst.study.reporting.claims import catalogue, page
from bdmst.study.reporting.claims.inference import FAILS, HOLDS, UNTESTED, Finding, overall
from bdmst.study.reporting.claims.page import JudgedClaim
from bdmst.study.reporting.frames import read_csv, write_csv
from bdmst.study.reporting.tables import Column, Table, grouped, write_pages

TITLE = "Verdicts on the paper's claims"
OURS = "ours"
TYPICAL_SUBJECT = "k < 15"

# This holds what each interpretation finds, by the row's label and then by the interpretation.
Outcomes = dict[str, dict[str, Finding | str]]


def write(
    plan: Plan,
    runs: Path,
    samples: Path,
    walks: Path,
    rival_runs: Path,
    stem: Path,
) -> None:
    """Write the page as Markdown and HTML, and its findings as CSV.

    The runs under the other interpretations lie beside `runs`. `rival_runs` need not exist.
    """
    judged = page.judge_all(page.all_claims(plan, runs, samples, walks, rival_runs))
    tables = {OURS: read_csv(runs)} | {
        name: read_csv(runs.with_name(f"{grid}-runs.csv"))
        for name, grid in interpretation_grids(plan).items()
    }
    family_size = page.count_comparisons(judged)
    by_interpretation = {
        name: page.judge_all(catalogue.initialization_claims(table), family_size)
        for name, table in tables.items()
    }
    overview = page.overview(
        TITLE, judged, " ".join([*departures(plan, runs), _origin(tables[OURS])])
    )
    dependence = _dependence(_outcomes(by_interpretation), tables)
    write_pages(stem, [overview, dependence, *map(page.details, judged)], page.SUFFIXES)
    others = [
        (name, _on_tight_bounds(each)) for name, each in by_interpretation.items() if name != OURS
    ]
    write_csv(_tidy([(OURS, judged), *others]), stem.with_suffix(".csv"))


def _origin(runs: pd.DataFrame) -> str:
    if runs.empty:
        return "This configuration has no job of the paper's EA."
    return (
        f"Measured on {runs['run'].max()} runs a job and a new bias study, from seed "
        f"{runs['seed'].iloc[0]}. The tests and margins are those of the main study, some of which "
        "were designed after seeing its data. The two claims on rivals use none of these runs."
    )


def _on_tight_bounds(judged: Sequence[JudgedClaim]) -> list[JudgedClaim]:
    """Return the parts of the claims on initialization that rest on bounds below 15 alone."""
    better, _, typical, _ = judged
    tight = [each for each in typical.findings if each.comparison.subject == TYPICAL_SUBJECT]
    return [better, JudgedClaim(typical.claim, tight)]


def _outcomes(by_interpretation: Mapping[str, Sequence[JudgedClaim]]) -> Outcomes:
    outcomes: Outcomes = {}
    for name, judged in by_interpretation.items():
        better, typical = _on_tight_bounds(judged)
        own: dict[str, Finding | str] = {"EANP is better": overall(better.findings)}
        own |= {f"... {each.comparison.subject.lower()}": each for each in better.findings}
        own["Instance 3 is typical"] = typical.findings[0]
        for label, outcome in own.items():
            outcomes.setdefault(label, {})[name] = outcome
    return outcomes


def _dependence(outcomes: Outcomes, runs: Mapping[str, pd.DataFrame]) -> Table:
    rows = [
        {"Claim": label, "Depends": _depends(list(map(_verdict, found.values())))}
        | {name: _cell(outcome) for name, outcome in found.items()}
        for label, found in outcomes.items()
    ]
    columns = [
        Column("Claim", "Claim, for k < 15"),
        Column("Depends", "Depends on the reading"),
        *grouped("Reading of the EA", *(Column(name, name) for name in runs)),
    ]
    counts = ", ".join(_count(name, table) for name, table in runs.items() if not table.empty)
    notes = [
        "A percentage is the effect, defined below: EANR above EANP, or that on instance 3 minus "
        "the rest. Each reading is judged as if it were ours, with the same correction.",
        "A verdict depends on the reading if it holds under one and fails under another. It does "
        "not if all readings that could be tested agree. Otherwise there are too few runs to say.",
        f"Runs a job: {counts or 'none'}. docs/readings.md explains the readings.",
    ]
    return Table("Which verdicts depend on our reading", pd.DataFrame(rows), columns, notes)


def _depends(verdicts: Sequence[str]) -> str:
    tested = [verdict for verdict in verdicts if verdict != UNTESTED]
    if {HOLDS, FAILS} <= set(tested):
        return "yes"
    return "no" if len(tested) > 1 and set(tested) in ({HOLDS}, {FAILS}) else "unsettled"


def _verdict(outcome: Finding | str) -> str:
    return outcome if isinstance(outcome, str) else outcome.verdict


def _cell(outcome: Finding | str) -> str:
    if isinstance(outcome, str) or outcome.verdict == UNTESTED:
        return _verdict(outcome)
    return f"{outcome.verdict} {outcome.effect:+.1f}%"


def _count(name: str, runs: pd.DataFrame) -> str:
    infeasible = (runs["outcome"] == "infeasible").sum()
    faults = f" ({infeasible:,} of all {len(runs):,} infeasible)" if infeasible else ""
    return f"{name} {runs['run'].max()}{faults}"


def _tidy(by_interpretation: Sequence[tuple[str, Sequence[JudgedClaim]]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"reading": name, "claim": claim.statement, "comparison": each.comparison.subject}
        | {"unit": each.comparison.unit}
        | {key: getattr(each, key) for key in ("count", "effect", "low", "high", "verdict")}
        for name, judged in by_interpretation
        for claim, findings in judged
        for each in findings
    )
