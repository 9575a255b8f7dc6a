"""The reader of Excel and OpenDocument workbooks, which runs `workbook_as_csv` to parse them."""

import io
import json
import subprocess
import sys
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.size_limits import MAX_BYTES, MAX_WORKBOOK_MEMORY, check_byte_count
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.unsupported_formats import (
    AS_MAP,
    AS_TABLE,
    IN_PYTHON,
    UNPACK,
    unsupported_format,
)

ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
WORKBOOK_MEMBERS = ("xl/workbook.xml", "xl/workbook.bin", "content.xml")
# An archive that is not a workbook is recognized by how the name of one of its members ends.
OTHER_ARCHIVES = {
    "word/document.xml": ("a Word document", AS_TABLE),
    ".shp": ("a zipped shapefile", AS_MAP),
    ".kml": ("a KMZ file", AS_MAP),
    ".npy": ("a NumPy archive", IN_PYTHON),
    "": ("a zip archive", UNPACK),
}
CONVERTER = Path(__file__).with_name("workbook_as_csv.py")


def is_workbook(data: bytes) -> bool:
    """Tell whether the bytes are a zip archive or an old Office file, as every workbook is."""
    return data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE))


def sheet_of_workbook(data: bytes, context: Context) -> Sheet:
    """Return the cells of the chosen sheet, or of the only one that is not empty."""
    if data.startswith(ZIP_SIGNATURE):
        _check_archive(data)
    wanted = "" if context.options.sheet is None else str(context.options.sheet)
    limits = map(str, (MAX_WORKBOOK_MEMORY, MAX_BYTES))
    command = [sys.executable, "-P", str(CONVERTER), wanted, *limits]
    done = subprocess.run(command, input=data, capture_output=True)
    if done.returncode:
        raise InputError(_cause(done))
    first_line, _, cells = done.stdout.partition(b"\n")
    sheets = json.loads(first_line)
    context.columns["sheet"] = sheets["used"]
    context.ignore(f"sheet {name}" for name in sheets["others"])
    return replace(Sheet.from_text(cells, ","), row_word="row")


def _check_archive(data: bytes) -> None:
    """Refuse an archive that is not a workbook, is too large unpacked, or is damaged.

    Every member is read to its end, which shows whether its declared size is true.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if not set(WORKBOOK_MEMBERS) & set(names):
                ending = next(end for end in OTHER_ARCHIVES if _has_member(names, end))
                raise unsupported_format(*OTHER_ARCHIVES[ending])
            check_byte_count(sum(member.file_size for member in archive.infolist()), "unpacked")
            if archive.testzip() is not None:
                raise zipfile.BadZipFile
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise InputError("it is a workbook or an archive, but is truncated or damaged") from None


def _has_member(names: list[str], ending: str) -> bool:
    return any(name.lower().endswith(ending) for name in [*names, ""])


def _cause(done: subprocess.CompletedProcess[bytes]) -> str:
    if done.returncode == 2:
        return done.stderr.decode(errors="replace").strip()
    if done.returncode < 0 or b"MemoryError" in done.stderr or b"Cell limit" in done.stderr:
        return (
            f"its cells span more than fits into {MAX_WORKBOOK_MEMORY >> 30} GB; "
            "delete any stray cell far from the table, or save it as CSV"
        )
    last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    return f"it cannot be read as a workbook ({last_line}); save it as CSV"
