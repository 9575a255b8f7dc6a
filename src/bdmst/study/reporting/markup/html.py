"""Tables as a self-contained web page."""

from collections.abc import Sequence
from html import escape

from bdmst.study.reporting.markup import Grid

STYLESHEET = (
    "body{font:14px sans-serif;margin:1.5em}table{border-collapse:collapse}"
    "th,td{padding:.25em .6em;text-align:right}.text{text-align:left}p{max-width:60em}"
    "th{border-bottom:2px solid;vertical-align:bottom}tbody tr:nth-child(even){background:#f2f2f2}"
    ".groups th{border:0;padding-bottom:0;text-align:center}"
    ".groups div{border-bottom:1px solid;padding-bottom:.25em}"
)


def page(grids: Sequence[Grid]) -> str:
    """The first table's title is the page's."""
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{escape(grids[0].title)}'
        f"</title><style>{STYLESHEET}</style>{''.join(map(_section, grids))}</html>\n"
    )


def _section(grid: Grid) -> str:
    head = _groups(grid) + _row(grid, "th", grid.headings)
    body = "\n".join(_row(grid, "td", cells) for cells in grid.rows)
    notes = "".join(f"<p>{escape(note)}</p>" for note in grid.notes)
    return (
        f"<h2>{escape(grid.title)}</h2>"
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table>{notes}"
    )


def _groups(grid: Grid) -> str:
    cells = "".join(
        f'<th colspan="{width}">{group and f"<div>{escape(group)}</div>"}</th>'
        for group, width in grid.spans()
    )
    return cells and f'<tr class="groups">{cells}</tr>'


def _row(grid: Grid, tag: str, cells: Sequence[str]) -> str:
    kinds = [' class="text"' if is_text else "" for is_text in grid.is_text]
    pairs = zip(kinds, map(escape, cells), strict=True)
    return "<tr>" + "".join(f"<{tag}{kind}>{cell}</{tag}>" for kind, cell in pairs) + "</tr>"
