"""A Sphinx extension that makes the site's menu from the README's table of pages.

A page that the table leaves out is in no menu, which fails the build.
"""

import re

from sphinx.application import Sphinx

# | **Group** | [Title](docs/page.md) | ..., where an empty first cell continues the group.
ROW = re.compile(r"^\| (?:\*\*(.+?)\*\* )?\| \[(.+?)\]\((docs/.+?)\) \|", re.MULTILINE)
REFERENCE = [f"docs/reference/{name}" for name in ("api", "encoding", "commands", "tables")]


def append_menu(app: Sphinx, docname: str, source: list[str]) -> None:
    """Append a hidden table of contents to the README for each group of pages."""
    if docname != app.config.root_doc:
        return
    groups: dict[str, list[str]] = {}
    for group, title, path in ROW.findall(source[0]):
        if group:
            pages = groups[group] = []
        pages.append(f"{title} <{path}>")
    for group, pages in (groups | {"Reference": REFERENCE}).items():
        lines = ["", "```{toctree}", ":hidden:", f":caption: {group}", "", *pages, "```", ""]
        source[0] += "\n".join(lines)


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("source-read", append_menu)
