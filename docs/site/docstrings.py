"""A Sphinx extension that makes docstrings and signatures read as they do in the source."""

import re

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation

RETURNS = re.compile(r"^Returns:\n((?: +.*\n)+)", re.MULTILINE)
BEFORE_AN_EXAMPLE = re.compile(r"(?<!:):(?=\n\n {4}\S)")
EXPANDED_ARRAY_LIKE = stringify_annotation(ArrayLike, "smart")
EXPANDED_NDARRAY = re.compile(r"ndarray\[tuple\[\S*Any, \.\.\.\], \S*?dtype\[([^\]]+)\]\]")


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


def shorten_signature(
    app: Sphinx,
    kind: str,
    name: str,
    thing: object,
    options: object,
    arguments: str | None,
    result: str | None,
) -> tuple[str | None, str | None]:
    """Return the arguments and the result's type with NumPy's aliases in their short form."""
    return arguments and _with_aliases(arguments), result and _with_aliases(result)


def shorten_attribute_types(
    app: Sphinx, kind: str, name: str, thing: object, options: object, lines: list[str]
) -> None:
    """Shorten NumPy's aliases in the types that Napoleon has added to a docstring."""
    lines[:] = map(_with_aliases, lines)


def _with_aliases(text: str) -> str:
    return EXPANDED_NDARRAY.sub(r"NDArray[\1]", text.replace(EXPANDED_ARRAY_LIKE, "ArrayLike"))


def setup(app: Sphinx) -> None:
    """Register the extension."""
    app.connect("autodoc-process-docstring", prepare, priority=400)  # before Napoleon
    app.connect("autodoc-process-docstring", shorten_attribute_types, priority=600)
    app.connect("autodoc-process-signature", shorten_signature)
