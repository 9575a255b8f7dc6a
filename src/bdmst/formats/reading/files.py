"""Read an instance from a file of any supported format."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from bdmst.errors import InputError
from bdmst.formats.reading.cells.sheet import split_sheet
from bdmst.formats.reading.cells.table import find_table
from bdmst.formats.reading.choosing.counted import read_counted
from bdmst.formats.reading.choosing.layout import read_table
from bdmst.formats.reading.kinds.tsplib import is_tsplib, read_tsplib
from bdmst.formats.reading.options import Options
from bdmst.formats.reading.text import read_text
from bdmst.problem.instance import Instance


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Name the file in any error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_file(path: Path, options: Options) -> Instance:
    if not path.exists():
        raise InputError(
            f"unknown instance {str(path)!r}: no such file, "
            "and built-in names look like estein1000-3"
        )
    with blaming(path):
        instance = _read(read_text(path, options.encoding), options)
    return replace(instance, name=path.name + (f" #{options.instance}" if options.instance else ""))


def _read(text: str, options: Options) -> Instance:
    if options.format == "tsplib" or (options.format is None and is_tsplib(text)):
        options.chosen_instance(1)
        return read_tsplib(text, options)
    sheet = split_sheet(text)
    if (counted := read_counted(sheet, options)) is not None:
        return counted
    options.chosen_instance(1)
    return read_table(find_table(sheet, options.decimal), options)
