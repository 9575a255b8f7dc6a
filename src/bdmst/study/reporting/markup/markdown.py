"""Tables as GitHub's Markdown."""

from collections.abc import Sequence

from bdmst.formats.writing.escaping import for_markdown
from bdmst.study.reporting.markup import FormattedTable


def page(tables: Sequence[FormattedTable]) -> str:
    """Return a Markdown page with the tables, titled after the first."""
    return "\n".join(_section(table, "##" if index else "#") for index, table in enumerate(tables))


def _section(table: FormattedTable, level: str) -> str:
    headings = list(map(for_markdown, table.headings))
    rule = ["---" if is_text else "---:" for is_text in table.is_text]
    head = [headings, rule]
    if spans := table.spans():
        # No cell can span columns, so a group stands above its first.
        groups = [cell for group, width in spans for cell in [group] + [""] * (width - 1)]
        head = [list(map(for_markdown, groups)), rule, [f"**{each}**" for each in headings]]
    rows = [*head, *(map(for_markdown, row) for row in table.rows)]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    parts = [f"{level} {for_markdown(table.title)}", body, *map(for_markdown, table.notes)]
    return "\n\n".join(parts) + "\n"
