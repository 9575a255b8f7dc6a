"""The converter of workbooks to CSV, which `converters` runs in a process of its own.

The library python-calamine allocates the whole rectangle that a sheet's cells span, and aborts if
it cannot.
"""

import csv
import io
from typing import Any, BinaryIO

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum


def convert(data: BinaryIO, wanted: str | None, most_bytes: int) -> tuple[dict[str, Any], bytes]:
    """Convert the sheet `wanted`, which is a name or a number, or else all that are not empty.

    The report has the `names` of all sheets, and of those `converted`. In the text, a zero byte
    separates the sheets.
    """
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data.read()))
    names = [each.name for each in workbook.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    text, converted = io.StringIO(), []
    for name in names if wanted is None else [_named(names, wanted)]:
        if (sheet := workbook.get_sheet_by_name(name)).height:
            _write_cells(sheet, text, most_bytes)
            text.write("\0")
            converted.append(name)
    return {"names": names, "converted": converted}, text.getvalue().encode(errors="replace")


def _named(names: list[str], wanted: str) -> str:
    known = {str(number): name for number, name in enumerate(names, 1)}
    known |= {name.casefold(): name for name in names}
    if wanted.casefold() not in known:
        raise SystemExit(f"it has no sheet {wanted!r}; its sheets are {', '.join(names)}")
    return known[wanted.casefold()]


def _write_cells(sheet: CalamineSheet, text: io.StringIO, most_bytes: int) -> None:
    """Write one line for every row, empty ones too, so that a line's number is the row's."""
    writer = csv.writer(text, lineterminator="\n")
    for row in sheet.to_python(skip_empty_area=False):
        writer.writerow(map(_as_text, row))
        if text.tell() > most_bytes:
            raise SystemExit(f"its cells are larger than the limit of {most_bytes >> 20} MB")


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).replace("\0", "").splitlines())
