"""The reader of Excel and OpenDocument workbooks, whose cells `workbook_as_csv` extracts."""

import re
import shlex
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.archives import zipped
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.converters import MAX_MEMORY, ConversionError, convert
from bdmst.formats.reading.size_limits import MAX_BYTES
from bdmst.formats.reading.table_parsing.number_syntax import is_number
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.tables import evidence_of_instance

OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"
XML_WORKBOOKS = {"xl/workbook.xml", "content.xml"}
BINARY_WORKBOOK = "xl/workbook.bin"
# python-calamine gives a blank for a formula that failed or was never calculated, so that a row of
# them would vanish. Each entry turns such cells into text, where the XML holds its key.
REVEALED_CELLS = {
    b't="e"': (rb'(<(?:\w+:)?c\b[^>]*\st=)"e"', rb'\1"str"'),
    b"</f>": (
        rb'<c( r="\w+")(?![^>]* t="str")[^>/]*><f\b[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>',
        rb'<c\1 t="str"><v>#UNCALCULATED!</v></c>',
    ),
    b'calcext:value-type="error"': (
        rb'office:value-type="\w+"[^>]*? calcext:value-type="error"',
        rb'office:value-type="string" office:string-value="#ERROR!"',
    ),
}

Members = Mapping[str, bytes]


def is_workbook(data: bytes, members: Members) -> bool:
    """Tell whether a file, which has these `members` if it is a zip archive, is a workbook."""
    return data.startswith(OLD_OFFICE_SIGNATURE) or bool(
        {*XML_WORKBOOKS, BINARY_WORKBOOK} & {*members}
    )


def sheet_of_workbook(data: bytes, members: Members, context: Context) -> Sheet:
    """Return the cells of the chosen sheet, or of the only one that may hold an instance."""
    wanted = context.take_option("sheet")
    request = {"wanted": wanted if wanted is None else str(wanted), "most_bytes": MAX_BYTES}
    try:
        report, text = convert("workbook_as_csv", request, _with_errors_as_text(data, members))
    except ConversionError as error:
        raise InputError(_cause(error)) from None
    sheets = {
        name: replace(Sheet.from_text(cells, ","), row_word="row", has_fixed_columns=True)
        for name, cells in zip(report["converted"], text.split(b"\0"), strict=False)
        if cells.strip(b'\n", ')
    }
    context.columns["sheet"] = used = _only_sheet(sheets, context)
    context.ignore(f"sheet {name}" for name in report["names"] if name != used)
    if not XML_WORKBOOKS & set(members):
        note_gaps_among_numbers(sheets[used], context)
    return sheets[used]


def _with_errors_as_text(data: bytes, members: Members) -> bytes:
    revealed = dict(members)
    for name in members:
        for sign, (pattern, replacement) in REVEALED_CELLS.items():
            if name.endswith(".xml") and sign in revealed[name]:
                revealed[name] = re.sub(pattern, replacement, revealed[name])
    return data if revealed == members else zipped(revealed)


def note_gaps_among_numbers(sheet: Sheet, context: Context) -> None:
    """Note a blank row after one with numbers, since a binary workbook's errors look blank."""
    ends = np.append(sheet.lines[1:], sheet.scanner.count_lines())
    for row in np.flatnonzero(ends - sheet.lines > 1).tolist():
        if any(map(is_number, sheet.cells(row))):
            context.note(
                f"row {sheet.lines[row] + 1} was passed over, but may hold errors of formulas; "
                "if the workbook is saved as .xlsx, they can be told from blank cells"
            )
            return


def _only_sheet(sheets: Mapping[str, Sheet], context: Context) -> str:
    names = list(sheets)
    if len(names) > 1 and context.choose_sheet:
        return context.choose_sheet(sheets)
    if len(names) > 1:
        tables = [name for name in names if evidence_of_instance(sheets[name], context) is not None]
        names = tables or names
    if len(names) > 1:
        options = " or ".join(f"--sheet {shlex.quote(name)}" for name in names)
        raise InputError(f"it has the sheets {', '.join(names)}; choose one with {options}")
    if not names:
        raise InputError("it holds no data")
    return names[0]


def _cause(error: ConversionError) -> str:
    if error.is_refusal:
        return str(error)
    if error.hit_limit:
        return (
            f"its cells span more than fits into {MAX_MEMORY >> 30} GB; "
            "delete any stray cell far from the table, or save it as CSV"
        )
    return f"it cannot be read as a workbook ({error}); save it as CSV"
