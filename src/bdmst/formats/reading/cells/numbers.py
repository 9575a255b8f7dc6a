"""Numbers as people write them: decimal commas, grouped thousands, typographic minus signs."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from bdmst.errors import InputError
from bdmst.problem.arrays import Floats

SPACING = "' \u00a0\u202f\u2009\u2019"
EXPONENT = "(?:[eE][-+]?[0-9]+)?"
NOT_FINITE = "nan|inf|infinity"
PLAIN = re.compile(r"[-+.0-9eE\n]*")
WHOLE = re.compile("[0-9]{1,18}")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"[0-9]+|[1-9][0-9]{{0,2}}(?:[{group}{SPACING}][0-9]{{3}})+"
    body = rf"(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){EXPONENT}"
    return re.compile(rf"[-+\u2212]?(?:{body}|{NOT_FINITE})", re.IGNORECASE | re.ASCII)


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def is_number(cell: str) -> bool:
    return bool(PATTERNS["."].fullmatch(cell) or PATTERNS[","].fullmatch(cell))


def is_whole(cell: str) -> bool:
    return bool(WHOLE.fullmatch(cell))


def parse_numbers(
    cells: Sequence[str], place: Callable[[int], str], separator: str | None, decimal: str | None
) -> Floats:
    """All cells share one decimal mark. `place` says where the cell at an index stands."""
    if decimal != "," and separator != ";" and PLAIN.fullmatch("\n".join(cells)):
        try:
            return np.array(cells, dtype=np.float64)
        except ValueError:
            pass  # the slow way finds the cell
    decimal = decimal or _decimal_mark(cells, place, separator)
    group = "," if decimal == "." else "."
    cleaning = str.maketrans({decimal: ".", "\u2212": "-"} | dict.fromkeys(group + SPACING))
    for index, cell in enumerate(cells):
        if not PATTERNS[decimal].fullmatch(cell):
            raise InputError(f"{place(index)}: {_fault(cell, decimal)}")
    return np.array([cell.translate(cleaning) for cell in cells], dtype=np.float64)


def _fault(cell: str, decimal: str) -> str:
    if not cell:
        return "a number is missing"
    if is_number(cell):
        return f"{cell!r} does not fit the decimal mark {decimal!r} of the other numbers"
    return f"{cell[:40]!r} is not a number"


def _decimal_mark(cells: Sequence[str], place: Callable[[int], str], separator: str | None) -> str:
    """The first cell that can be read only one way decides. Failing that, custom does."""
    unusual = "." if separator == ";" else ","
    doubtful = None
    for index, cell in enumerate(cells):
        if "." in cell or "," in cell:
            fitting = [mark for mark, pattern in PATTERNS.items() if pattern.fullmatch(cell)]
            if len(fitting) == 1:
                return fitting[0]
            if fitting and unusual in cell and doubtful is None:
                doubtful = index
    if doubtful is not None:
        raise InputError(
            f"{place(doubtful)}: {cells[doubtful]!r} may have a decimal mark or grouped thousands; "
            "give the decimal mark with --decimal . or --decimal ,"
        )
    return "," if separator == ";" else "."
