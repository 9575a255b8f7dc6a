"""Tables as GitHub's Markdown."""

from collections.abc import Sequence

from bdmst.formats.writing.escaping import for_markdown
from bdmst.study.reporting.markup import Grid


def page(grids: Sequence[Grid]) -> str:
    """The first table's title is the page's."""
    return "\n".join(_section(grid, "##" if index else "#") for index, grid in enumerate(grids))


def _section(grid: Grid, level: str) -> str:
    headings = list(map(for_markdown, grid.headings))
    rule = ["---" if is_text else "---:" for is_text in grid.is_text]
    head = [headings, rule]
    if spans := grid.spans():
        # No cell can span columns, so a group stands above its first.
        groups = [cell for group, width in spans for cell in [group] + [""] * (width - 1)]
        head = [list(map(for_markdown, groups)), rule, [f"**{each}**" for each in headings]]
    rows = [*head, *(map(for_markdown, row) for row in grid.rows)]
    table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    parts = [f"{level} {for_markdown(grid.title)}", table, *map(for_markdown, grid.notes)]
    return "\n\n".join(parts) + "\n"
