"""The syntax of numbers as people write them, with decimal commas, grouping and Unicode minus."""

import re

SPACING = "' \u00a0\u202f\u2009\u2019"
NOT_FINITE = "nan|inf|infinity"
ABSENT = {
    "",
    *[
        "-",
        "--",
        "\N{EN DASH}",
        "\N{EM DASH}",
        "?",
        "\\n",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "null",
        "none",
        "unknown",
        "missing",
    ],
}
WHOLE = re.compile("[0-9]{1,18}")
# This matches what a spreadsheet shows for a formula that failed, in English or another language.
FORMULA_ERROR = re.compile(r"#[¡¿]?[^\W_a-z][^\sa-z]*[!?]|#N/?[ADV]|Err:5[0-9][0-9]")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}{SPACING}][0-9]{{3}})+"
    fraction = rf"(?:{whole})[{decimal}][0-9]*|[{decimal}][0-9]+"
    # Fortran marks an exponent with a D. Without a fraction before it, as in 12d4, that is a code.
    body = rf"(?:{fraction})(?:[ed][-+]?[0-9]+)?|(?:{whole})(?:e[-+]?[0-9]+)?"
    return re.compile(rf"[-+\u2212]?(?:{body}|{NOT_FINITE})", re.IGNORECASE | re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


CLEANING = {
    decimal: str.maketrans(f"{decimal}\u2212dD", ".-ee", group + SPACING)
    for decimal, group in (".,", ",.")
}


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number with either decimal mark. NaN and infinity count."""
    return bool(PATTERNS["."].fullmatch(cell) or PATTERNS[","].fullmatch(cell))


def is_whole(cell: str) -> bool:
    """Tell whether the cell consists of 1 to 18 digits, with no sign or mark."""
    return bool(WHOLE.fullmatch(cell))


def is_absent(cell: str) -> bool:
    """Tell whether the cell is blank, or holds a usual word for no value, such as "NA" or "-"."""
    return cell.lower() in ABSENT


def marks_fitting(cell: str) -> list[str]:
    """Return the decimal marks with which the cell is a number."""
    return [mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(cell)]


def as_number(cell: str, decimal: str) -> float:
    """Return the cell's value with this decimal mark, or raise `ValueError` with the cause."""
    if PATTERNS[decimal].fullmatch(cell):
        return float(cell.translate(CLEANING[decimal]))
    if not cell:
        raise ValueError("a number is missing")
    if is_number(cell):
        raise ValueError(f"{cell!r} does not fit the decimal mark {decimal!r} of the other numbers")
    if FORMULA_ERROR.fullmatch(cell):
        raise ValueError(f"{cell[:40]!r} is not a number, but the error of a spreadsheet's formula")
    raise ValueError(f"{cell[:40]!r} is not a number")
