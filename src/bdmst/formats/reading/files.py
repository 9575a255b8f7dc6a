"""The entry point for files: recognize the format by its content, and call its reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.decoding import as_utf8
from bdmst.formats.reading.file_bytes import read_bytes
from bdmst.formats.reading.file_formats.workbook import is_workbook, sheet_of_workbook
from bdmst.formats.reading.table_parsing.separators import split_sheet
from bdmst.formats.reading.tables import read_sheet
from bdmst.formats.reading.unsupported_formats import (
    SAMPLE_BYTES,
    XML_PROLOGUE,
    refuse_unsupported_binary,
    refuse_unsupported_text,
)
from bdmst.problem.instance import Instance

# Each key names a module in `file_formats`, and its pattern recognizes that format near the start
# of a file. The first match wins, and text that matches none is a plain table.
SIGNATURES = {
    "json_text": rb'\A\s*(\{\s*["}]|\[\s*([\[{\]]))',
    "graphml": XML_PROLOGUE + rb"<(\w+:)?graphml[\s>]",
    "matrix_market": rb"\A\s*%%?MatrixMarket",
    "gml": rb"^\s*graph\s*\[",
    "networkx_edge_list": rb"\A(#.*\n)*[^\s,;]+ [^\s,;]+ \{('.*)?\}$",
    "tsplib": rb"^\s*(DIMENSION\s*:|EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)",
    "dimacs": rb"\A\s*33D32945|^\s*SECTION\s+Graph"
    rb"|^p[ \t]+[a-z]{2,}[a-z ]*[ \t]\d+([ \t]+\d+)?[ \t]*\n+[aecnv][ \t\n]",
}


@contextmanager
def path_in_errors(path: Path) -> Iterator[None]:
    """Put the path in front of any `InputError`, and turn a lack of memory into one."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except MemoryError:
        raise InputError(f"{path}: there is not enough memory to read it") from None


def read_file(path: Path, context: Context) -> Instance:
    """Read an instance from a file. Its content decides the format, and its name never does."""
    with suppress(OSError):  # `read_bytes` reports other faults, such as a name that is too long.
        if not path.exists():
            raise InputError(
                f"unknown instance {str(path)!r}: no such file, "
                "and built-in names look like estein1000-3"
            )
    with path_in_errors(path):
        data = read_bytes(path)
        if is_workbook(data):
            return read_sheet(sheet_of_workbook(data, context), context)
        if context.options.sheet is not None:
            raise InputError("it is not a workbook, so --sheet does not apply")
        data = checked_text(data, context)
        if (
            format_name := "tsplib" if context.options.format == "tsplib" else detect_format(data)
        ) is None:
            return read_sheet(split_sheet(data), context)
        context.options.chosen_instance(1)
        reader = import_module(f"bdmst.formats.reading.file_formats.{format_name}")
        instance: Instance = reader.read(data, context)
        return instance


def checked_text(data: bytes, context: Context) -> bytes:
    """Return the file's text as UTF-8, but refuse a format that is known and not supported."""
    refuse_unsupported_binary(data)
    data = as_utf8(data, context)
    if context.options.format is None and detect_format(data) is None:
        refuse_unsupported_text(data)
    return data


def detect_format(data: bytes) -> str | None:
    """Return the first key of `SIGNATURES` that matches the text, or None for a plain table."""
    start, flags = data[:SAMPLE_BYTES], re.IGNORECASE | re.MULTILINE
    return next(
        (format_name for format_name, mark in SIGNATURES.items() if re.search(mark, start, flags)),
        None,
    )
