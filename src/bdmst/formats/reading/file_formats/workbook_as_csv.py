"""A program that turns a workbook into CSV: `workbook_as_csv.py SHEET MEMORY BYTES < workbook`.

The library python-calamine allocates the whole rectangle that a sheet's cells span, and aborts if
it cannot. So it runs in a process of its own, with a limit on memory. The first line of output is
JSON that names the sheet used and the others.
"""

import contextlib
import csv
import io
import json
import resource
import sys
from typing import NoReturn

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum


def main(wanted: str, memory: int, most_bytes: int) -> None:
    """Convert the sheet `wanted`, which is a name, a number, or empty for the only filled one.

    A user's mistake is written to stderr, and ends the program with status 2.
    """
    # Setting the limit fails if a lower one is in force, or if the system does not support it.
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    name = _named(names, wanted) if wanted else _only_filled(workbook, names)
    text = io.StringIO()
    print(json.dumps({"used": name, "others": [each for each in names if each != name]}), file=text)
    _write_cells(workbook.get_sheet_by_name(name), text, most_bytes)
    sys.stdout.buffer.write(text.getvalue().encode(errors="replace"))


def _named(names: list[str], wanted: str) -> str:
    known = {str(number): name for number, name in enumerate(names, 1)}
    known |= {name.casefold(): name for name in names}
    if wanted.casefold() not in known:
        _refuse(f"it has no sheet {wanted!r}; its sheets are {', '.join(names)}")
    return known[wanted.casefold()]


def _only_filled(workbook: CalamineWorkbook, names: list[str]) -> str:
    filled = names
    if len(names) > 1:
        filled = [name for name in names if workbook.get_sheet_by_name(name).height]
    if len(filled) > 1:
        _refuse(f"it has the sheets {', '.join(filled)}; choose one with --sheet")
    return filled[0] if filled else _refuse("it holds no data")


def _write_cells(sheet: CalamineSheet, text: io.StringIO, most_bytes: int) -> None:
    """Write one line for every row, empty ones too, so that a line's number is the row's."""
    writer = csv.writer(text, lineterminator="\n")
    for row in sheet.to_python(skip_empty_area=False):
        writer.writerow(map(_as_text, row))
        if text.tell() > most_bytes:
            _refuse(f"its cells are larger than the limit of {most_bytes >> 20} MB")


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace("\0", "").splitlines())


def _refuse(cause: str) -> NoReturn:
    sys.stderr.buffer.write(cause.encode(errors="replace"))
    sys.exit(2)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
