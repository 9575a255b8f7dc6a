"""Escaping, so that users' names stay text in spreadsheets, terminals, Markdown and LaTeX."""

import re
import unicodedata

# A name that only looks guarded is guarded again, so that reading it back is exact.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
PLAIN_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
LATEX_COMMANDS = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    "±": r"$\pm$",
} | {special: "\\" + special for special in "&%$#_{}"}


def for_spreadsheet(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if FORMULA.match(text) and not PLAIN_NUMBER.fullmatch(text) else text


def from_spreadsheet(text: str) -> str:
    """Remove the apostrophe that `for_spreadsheet` adds."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def on_one_line(text: str) -> str:
    """Replace line breaks and terminal control codes by spaces."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def for_markdown(text: str) -> str:
    """Escape text for one line of Markdown, which may be a cell of a table."""
    return re.sub(r"([\\`*_\[\]<>|$&~])", r"\\\1", on_one_line(text))


def for_latex(text: str) -> str:
    """Escape text so that LaTeX prints it as it is."""
    characters = unicodedata.normalize("NFC", on_one_line(text))
    escaped = "".join(LATEX_COMMANDS.get(character, character) for character in characters)
    return re.sub(r"([-,'])(?=\1)", r"\1{}", escaped)  # or the font joins them into one sign
