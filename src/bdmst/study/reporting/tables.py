"""One description of a table, written as CSV, Markdown, LaTeX and HTML."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bdmst.formats.writing.atomic import write_atomically
from bdmst.study.reporting.frames import write_csv
from bdmst.study.reporting.markup import FormattedTable, html, latex, markdown

TEXT, WEIGHT, COUNT, CHANGE = "{}", "{:.2f}", "{:,.0f}", "{:+.1f}%"
EMPTY_CELL = "-"
PAGES = {".md": markdown.page, ".tex": latex.page, ".html": html.page}


class Column(NamedTuple):
    """A column of a table: its key in the data, its heading, and the format of its cells."""

    key: str
    heading: str
    format: str = TEXT
    group: str = ""
    """A heading above this column's own, which it shares with its neighbours."""


@dataclass(frozen=True)
class Table:
    """A table's title and data, the columns to show, and the notes to print below it."""

    title: str
    data: pd.DataFrame
    columns: Sequence[Column]
    notes: Sequence[str] = ()

    def write(self, stem: Path, *, tidy: pd.DataFrame | None = None) -> None:
        """Write the table in every format. The CSV holds `tidy` if given, or else `values()`."""
        write_csv(self.values() if tidy is None else tidy, stem.with_suffix(".csv"))
        write_pages(stem, [self])

    def values(self) -> pd.DataFrame:
        """Return the data of the table's columns, unformatted."""
        return self.data.reindex(columns=[column.key for column in self.columns])

    def formatted(self) -> FormattedTable:
        """Return the table with every cell as the text that a reader sees."""
        rows = [
            [
                EMPTY_CELL
                if pd.isna(row.get(column.key))
                else column.format.format(row[column.key])
                for column in self.columns
            ]
            for row in self.data.to_dict("records")
        ]
        _, headings, formats, groups = zip(*self.columns, strict=True)
        return FormattedTable(
            self.title, groups, headings, [f == TEXT for f in formats], rows, self.notes
        )


def write_pages(stem: Path, tables: Sequence[Table], suffixes: Sequence[str] = (*PAGES,)) -> None:
    """Write one page with all the tables, in the markup language of each suffix."""
    formatted = [table.formatted() for table in tables]
    for suffix in suffixes:
        write_atomically(stem.with_suffix(suffix), PAGES[suffix](formatted))


def grouped(group: str, *columns: Column) -> list[Column]:
    """Return the columns with `group` as the heading above them all."""
    return [column._replace(group=group) for column in columns]


def percent_above(value: pd.Series, reference: pd.Series) -> pd.Series:
    """Return by how many percent `value` exceeds `reference`, which is negative if it is less."""
    return 100 * (value / reference - 1)


ROW_COLUMNS = (Column("n", "n", "{:d}"), Column("k", "k", "{:d}"), Column("number", "No.", "{:d}"))
