"""A Sphinx extension that makes links to the repository's files and folders work in the site.

Source code becomes a highlighted page, a folder becomes a list of its files, and anything else
is copied. A link to nothing is left to MyST, whose warning fails the build.
"""

import shutil
from collections.abc import Iterator
from html import escape
from pathlib import Path

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

LANGUAGES = {
    **dict.fromkeys([".py", ".pyi", ".smk"], "python"),
    **dict.fromkeys([".pyx", ".pxd"], "cython"),
    **dict.fromkeys(["", ".txt"], "text"),
    ".h": "c",
    ".toml": "toml",
    ".yaml": "yaml",
}

# Paths from the repository's root. `make docs` reads every page anew, so the set is complete.
linked: set[str] = set()


def link(app: Sphinx, page: str, path: Path) -> str:
    """Return the address of a file or folder as seen from a page, and note it for publishing."""
    name = path.relative_to(app.srcdir).as_posix()
    if (docname := app.env.path2doc(path)) in app.env.found_docs:
        return relative_uri(page, f"{docname}.html")
    linked.add(name)
    return relative_uri(page, f"{name}.html" if _becomes_a_page(path) else name)


def redirect_links(app: Sphinx, doctree: nodes.document) -> None:
    """Replace the links that MyST would offer as downloads, or cannot follow to a folder."""
    for kind in addnodes.download_reference, addnodes.pending_xref:
        for node in list(doctree.findall(kind)):
            if node["reftype"] != "myst" or node["refdomain"] or not node["reftarget"]:
                continue
            path = Path(app.env.relfn2path(node["reftarget"])[1])
            if path.exists() and path.is_relative_to(app.srcdir):
                address = link(app, app.env.docname, path)
                node.replace_self(nodes.reference("", "", *node[0].children, refuri=address))


def publish(app: Sphinx) -> Iterator[tuple[str, dict[str, str], str]]:
    """Yield a page for each linked folder or source file, and copy the other linked files."""
    published: set[str] = set()
    while waiting := linked - published:  # a folder's page links to more
        for name in sorted(waiting):
            path = app.srcdir / name
            if _becomes_a_page(path):
                body = f"<h1>{escape(name)}</h1>{_contents(app, name, path)}"
                yield name, {"title": escape(name), "body": body}, "page.html"
            else:
                (app.outdir / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, app.outdir / name)
        published |= waiting


def _becomes_a_page(path: Path) -> bool:
    return path.is_dir() or path.suffix in LANGUAGES


def _contents(app: Sphinx, page: str, path: Path) -> str:
    if path.is_file():
        text = path.read_text(encoding="utf-8")
        return app.builder.highlighter.highlight_block(text, LANGUAGES[path.suffix], force=True)
    items = (
        f'<li><a href="{escape(link(app, page, entry))}">{escape(entry.name)}</a></li>'
        for entry in sorted(path.iterdir())
        if not entry.name.startswith((".", "__pycache__")) and entry.suffix != ".so"
    )
    return f"<ul>{''.join(items)}</ul>"


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("doctree-read", redirect_links, priority=400)  # before downloads are collected
    app.connect("html-collect-pages", publish)
