"""One description of a table, written as CSV, Markdown, LaTeX and HTML."""

import html
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from bdmst.formats.atomic import write_atomically
from bdmst.formats.escaping import for_latex, for_markdown
from bdmst.study.storing.tidy import write_csv

TEXT, WEIGHT, COUNT, CHANGE = "{}", "{:.2f}", "{:,.0f}", "{:+.1f}%"
EMPTY_CELL = "-"
STYLESHEET = (
    "body{font:14px sans-serif;margin:1.5em}table{border-collapse:collapse}"
    "th,td{padding:.25em .6em;text-align:right}.text{text-align:left}p{max-width:60em}"
    "th{border-bottom:2px solid;vertical-align:bottom}tbody tr:nth-child(even){background:#f2f2f2}"
)


class Column(NamedTuple):
    key: str
    heading: str
    format: str = TEXT


@dataclass(frozen=True)
class Table:
    title: str
    data: pd.DataFrame
    columns: Sequence[Column]
    notes: Sequence[str] = ()

    def write(self, stem: Path, *, tidy: pd.DataFrame | None = None) -> None:
        """The CSV holds `tidy` if given, else the columns unformatted."""
        shown = self.data.reindex(columns=[column.key for column in self.columns])
        write_csv(shown if tidy is None else tidy, stem.with_suffix(".csv"))
        write_atomically(stem.with_suffix(".md"), self.markdown())
        write_atomically(stem.with_suffix(".tex"), self.latex())
        write_atomically(stem.with_suffix(".html"), html_page(self.title, self.html()))

    def _cells(self, escape: Callable[[str], str]) -> list[list[str]]:
        return [
            [
                EMPTY_CELL if pd.isna(row.get(key)) else escape(form.format(row[key]))
                for key, _, form in self.columns
            ]
            for row in self.data.to_dict("records")
        ]

    def _alignments(self, left: str, right: str) -> list[str]:
        return [left if column.format == TEXT else right for column in self.columns]

    def markdown(self, level: int = 1) -> str:
        headings = [for_markdown(column.heading) for column in self.columns]
        rows = [headings, self._alignments("---", "---:"), *self._cells(for_markdown)]
        grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
        title = f"{'#' * level} {for_markdown(self.title)}"
        return "\n\n".join([title, grid, *map(for_markdown, self.notes)]) + "\n"

    def latex(self) -> str:
        headings = [
            r"\shortstack{" + r"\\".join(map(for_latex, _short_lines(column.heading))) + "}"
            for column in self.columns
        ]
        lines = [
            r"% Needs \usepackage{adjustbox,booktabs}.",
            r"\begin{table*}\centering",
            r"\caption{" + for_latex(" ".join([f"{self.title}.", *self.notes])) + "}",
            r"\begin{adjustbox}{max width=\linewidth}",
            r"\begin{tabular}{" + "".join(self._alignments("l", "r")) + r"}\toprule",
            " & ".join(headings) + r" \\ \midrule",
            *(" & ".join(row) + r" \\" for row in self._cells(for_latex)),
            r"\bottomrule\end{tabular}\end{adjustbox}\end{table*}",
        ]
        return "\n".join(lines) + "\n"

    def html(self) -> str:
        classes = self._alignments(' class="text"', "")

        def row(tag: str, cells: Sequence[str]) -> str:
            pairs = zip(classes, cells, strict=True)
            return (
                "<tr>" + "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in pairs) + "</tr>"
            )

        head = row("th", [html.escape(column.heading) for column in self.columns])
        body = "\n".join(row("td", cells) for cells in self._cells(html.escape))
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        return (
            f"<h2>{html.escape(self.title)}</h2>"
            f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{notes}"
        )


def _short_lines(heading: str) -> list[str]:
    return textwrap.wrap(heading, 11, break_long_words=False, break_on_hyphens=False)


def html_page(title: str, body: str) -> str:
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{html.escape(title)}</title>'
        f"<style>{STYLESHEET}</style>{body}</html>\n"
    )


def percent_above(value: pd.Series, reference: pd.Series) -> pd.Series:
    return 100 * (value / reference - 1)


ROW_COLUMNS = (Column("n", "n", "{:d}"), Column("k", "k", "{:d}"), Column("number", "No.", "{:d}"))
