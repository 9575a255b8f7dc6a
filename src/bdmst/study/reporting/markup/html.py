"""Tables as a self-contained web page."""

from collections.abc import Sequence
from html import escape

from bdmst.study.reporting.markup import FormattedTable

STYLESHEET = (
    "body{font:14px sans-serif;margin:1.5em}table{border-collapse:collapse}"
    "th,td{padding:.25em .6em;text-align:right}.text{text-align:left}p{max-width:60em}"
    "th{border-bottom:2px solid;vertical-align:bottom}tbody tr:nth-child(even){background:#f2f2f2}"
    ".groups th{border:0;padding-bottom:0;text-align:center}"
    ".groups div{border-bottom:1px solid;padding-bottom:.25em}"
)


def page(tables: Sequence[FormattedTable]) -> str:
    """Return a web page with the tables, titled after the first."""
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(tables[0].title)}'
        f"</title><style>{STYLESHEET}</style>{''.join(map(_section, tables))}</html>\n"
    )


def _section(table: FormattedTable) -> str:
    head = _groups(table) + _row(table, "th", table.headings)
    body = "\n".join(_row(table, "td", cells) for cells in table.rows)
    notes = "".join(f"<p>{escape(note)}</p>" for note in table.notes)
    return (
        f"<h2>{escape(table.title)}</h2>"
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{notes}"
    )


def _groups(table: FormattedTable) -> str:
    cells = "".join(
        f'<th colspan="{width}">{group and f"<div>{escape(group)}</div>"}</th>'
        for group, width in table.spans()
    )
    return cells and f'<tr class="groups">{cells}</tr>'


def _row(table: FormattedTable, tag: str, cells: Sequence[str]) -> str:
    kinds = [' class="text"' if is_text else "" for is_text in table.is_text]
    pairs = zip(kinds, map(escape, cells), strict=True)
    return "<tr>" + "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in pairs) + "</tr>"
