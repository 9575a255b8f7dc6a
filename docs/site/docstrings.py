"""A Sphinx extension for the places where Napoleon misreads a plain Google-style docstring."""

import re

from sphinx.application import Sphinx

RETURNS = re.compile(r"^Returns:\n((?: +.*\n)+)", re.MULTILINE)
BEFORE_AN_EXAMPLE = re.compile(r"(?<!:):(?=\n\n {4}\S)")


def prepare(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Rewrite a docstring's lines so that the site shows what `help()` does."""
    text = BEFORE_AN_EXAMPLE.sub("::", "\n".join(lines) + "\n")
    # Napoleon takes the words before a colon for a type, under Returns and in a property.
    text = RETURNS.sub(lambda section: f":returns: {' '.join(section[1].split())}\n", text)
    if kind == "property" and ": " in text.partition("\n")[0]:
        text = f": {text}"
    lines[:] = text.splitlines()


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("autodoc-process-docstring", prepare, priority=400)  # before Napoleon
