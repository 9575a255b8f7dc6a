"""The entry point for files: recognize the format by its content, and call its reader."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.archives import unzipped
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.decoding import as_utf8
from bdmst.formats.reading.file_bytes import read_bytes
from bdmst.formats.reading.file_formats.workbook import is_workbook, sheet_of_workbook
from bdmst.formats.reading.gis.features import read_map
from bdmst.formats.reading.gis.map_files import find_maps, open_maps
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
    "json_text": rb'\A\s*(\{\s*["}]|\[\s*([{\]]|\[(?![a-z_][\w.-]*\]\]\s*$)))',
    "graphml": XML_PROLOGUE + rb"<(\w+:)?graphml[\s>]",
    "matrix_market": rb"\A\s*%%?MatrixMarket",
    "gml": rb"^\s*graph\s*\[",
    "networkx_edge_list": rb"\A(#.*\n)*[^\s,;]+ [^\s,;]+ \{('.*)?\}$",
    "tsplib": rb"^\s*(DIMENSION\s*:|EDGE_WEIGHT_TYPE|NODE_COORD_SECTION|EDGE_WEIGHT_SECTION)",
    "dimacs": rb"\A\s*33D32945|^\s*SECTION\s+Graph"
    rb"|^p[ \t]+[a-z]{2,}[a-z ]*[ \t]\d+([ \t]+\d+)?[ \t]*\n+[aecnv][ \t\n]",
}
# Each of these options chooses a part of one kind of file.
OPTIONS_OF_CONTAINERS = {"sheet": "a workbook", "layer": "a map with layers"}


class Content(NamedTuple):
    """What a file holds, once it is unpacked and decoded."""

    format: str
    """A key of `SIGNATURES`, or "table", "workbook" or "map"."""
    value: Any
    """The text as UTF-8, or a workbook's `Sheet`, or a `Map`."""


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
        content = content_of(path, context)
        for option, container in OPTIONS_OF_CONTAINERS.items():
            if getattr(context.options, option) is not None:
                raise InputError(f"it is not {container}, so --{option} does not apply")
        instance = _read_content(content, context)
        context.chosen_instance(1)
        return instance


def content_of(path: Path, context: Context) -> Content:
    """Open a file and recognize its format, but refuse one that is known and not supported."""
    members = unzipped(data := read_bytes(path))
    if is_workbook(data, members):
        return Content("workbook", sheet_of_workbook(data, members, context))
    if maps := find_maps(path, data, members):
        return Content("map", open_maps(maps, context))
    refuse_unsupported_binary(data, members)
    data, options = as_utf8(data, context), context.options
    start, flags = data[:SAMPLE_BYTES], re.IGNORECASE | re.MULTILINE
    matching = (name for name, mark in SIGNATURES.items() if re.search(mark, start, flags))
    name = "tsplib" if options.format == "tsplib" else next(matching, "table")
    if name == "table" and options.format is None and not options.gives_layout():
        refuse_unsupported_text(data)
    return Content("table" if options.separator else name, data)


def _read_content(content: Content, context: Context) -> Instance:
    if content.format == "map":
        return read_map(content.value, context)
    if content.format == "workbook":
        return read_sheet(content.value, context)
    if content.format == "table":
        return read_sheet(split_sheet(content.value, context), context)
    reader = import_module(f"bdmst.formats.reading.file_formats.{content.format}")
    instance: Instance = reader.read(content.value, context)
    return instance
