"""Announce the trees that beat a best known one, and those that contradict a proof."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from bdmst.study.reporting.comparison.references import Reference
from bdmst.study.reporting.comparison.tables import BOUND, INSTANCE
from bdmst.study.reporting.tables import Column, Table

DIGITS = "{:.12g}"
FOUND = (INSTANCE, BOUND, Column("algorithm", "Found by"), Column("weight", "Weight", DIGITS))
SAVED = Column("tree", "Saved as")
ADVICE = (
    "The tree is valid, so the proof is wrong. Trust no claim of optimality on this instance, and "
    "please report it as a bug in bdmst."
)

News = dict[str, Any]


def saved(reference: Reference) -> News:
    """Save the tree that makes a reference news, and return what the announcements say of it."""
    search = reference.finder or reference.search
    return {
        "instance": search.source.name,
        "k": search.k,
        "algorithm": "an earlier study" if reference.finder is None else search.entry.name,
        "weight": reference.weight,
        "earlier": reference.earlier_weight,
        "lower_bound": reference.lower_bound,
        "tree": reference.save_tree(),
    }


def tables(alarms: Sequence[News], records: Sequence[News]) -> list[Table]:
    """Return a table of the contradicted proofs and one of the new records, if there are any."""
    both = [
        Table(
            "ALARM: a tree is lighter than a proven lower bound",
            pd.DataFrame(alarms),
            (*FOUND, Column("lower_bound", "Lower bound", DIGITS), SAVED),
            [ADVICE],
        ),
        Table(
            "New best known trees",
            pd.DataFrame(records),
            (*FOUND, Column("earlier", "Best known before", DIGITS), SAVED),
            ["These trees are the references of their rows below."],
        ),
    ]
    return [table for table in both if not table.data.empty]


def record_line(record: News) -> str:
    """Return the console's line for a tree that beats the best known one."""
    return f"New best known tree: {_found(record)}, below {record['earlier']:.12g}.{_place(record)}"


def alarm_line(alarm: News) -> str:
    """Return the console's line for a tree that is lighter than a lower bound."""
    bound = f"the proven lower bound {alarm['lower_bound']:.12g}"
    return f"ALARM: {_found(alarm)}, below {bound}.{_place(alarm)} {ADVICE}"


def raise_alarms(alarms: Path) -> None:
    """Print the lines of this file and exit with status 1, unless it is empty."""
    if text := alarms.read_text("utf-8").strip():
        sys.exit(text)


def _found(news: News) -> str:
    return "{algorithm} found weight {weight:.12g} on {instance} at k = {k}".format_map(news)


def _place(news: News) -> str:
    return f" It is saved as {news['tree']}." if news["tree"] else ""
