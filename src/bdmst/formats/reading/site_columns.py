"""The columns of a table that hold each site's own rules, before their cells are interpreted."""

from collections.abc import Sequence
from typing import NamedTuple

from bdmst.formats.reading.table_parsing.headings import words_of
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.problem.rules import Site

SITE_RULES = Site._fields[1:]
RULE_OF_LETTERS = {rule.replace("_", ""): rule for rule in SITE_RULES}
TRUTHS = dict.fromkeys(("yes", "y", "true", "1", "1.0"), True)
TRUTHS |= dict.fromkeys(("no", "n", "false", "0", "0.0"), False)


class SiteColumns(NamedTuple):
    """The headings of a table of sites, and for each row its place in the input and some cells.

    `cells` has the columns that are named after a rule, each under its index.
    """

    headings: Sequence[str]
    locations: list[str]
    cells: dict[int, list[str]]


def rule_of(heading: str) -> str | None:
    """Return the rule that a heading such as "Max. hops" names, or None."""
    return RULE_OF_LETTERS.get("".join(words_of(heading)))


def site_columns(headings: Sequence[str], rows: Sheet) -> SiteColumns | None:
    """Return the columns of rules in the rows below these headings, or None if there are none."""
    cells = {at: rows.texts(at) for at, heading in enumerate(headings) if rule_of(heading)}
    if not cells:
        return None
    return SiteColumns(headings, list(map(rows.location, range(len(rows)))), cells)
