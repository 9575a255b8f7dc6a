"""Node names in cells: number them, merge equal ones, and note those that look alike."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from bdmst.errors import InputError
from bdmst.formats.reading.context import Context
from bdmst.formats.reading.table_parsing.number_blocks import WHOLE
from bdmst.formats.reading.table_parsing.number_syntax import is_whole
from bdmst.formats.reading.table_parsing.sheet import Sheet
from bdmst.formats.reading.table_parsing.table import Table
from bdmst.problem.arrays import Edges, Floats
from bdmst.problem.validation import check_size

ROWS_AT_ONCE = 200_000
PADDED_NUMBER = re.compile(r"^0*([0-9]+?)(?:\.0*)?$", re.MULTILINE)


def normalized(name: str) -> str:
    """Return the name in Unicode's form NFC, in which each accent has one encoding."""
    return unicodedata.normalize("NFC", name)


def are_plainly_distinct(names: Sequence[str]) -> bool:
    """Tell quickly whether the names are all ASCII, not blank, and distinct in lower case.

    False means only that they need the slower checks.
    """
    if not "".join(names).isascii() or not all(names):
        return False
    hashes = np.fromiter(map(hash, map(str.lower, names)), np.int64, len(names))
    return bool(np.diff(np.sort(hashes)).all())


def edge_ends(table: Table, first: int, second: int) -> tuple[list[Hashable], Edges]:
    """Return the nodes that two columns name, and each row's pair of positions among them.

    If all names are whole numbers they are sorted, and otherwise they are in order of appearance.
    """
    is_numeric = {first, second} <= set(table.numeric_columns)
    scans = [table.block(column).plain for column in (first, second) if is_numeric]
    if scans and all((scan.kinds == WHOLE).all() for scan in scans):
        numbers, ends = np.unique([scan.values for scan in scans], return_inverse=True)
        check_size(len(numbers))
        return numbers.astype(np.int64).tolist(), ends.reshape(2, -1).T.astype(np.int32, order="C")
    names, pairs = _named_ends(table, first, second)
    if all(is_whole(name) and name == str(int(name)) for name in names):
        order = np.argsort([int(name) for name in names])
        return [int(names[at]) for at in order], np.argsort(order).astype(np.int32)[pairs]
    return merge_unicode_variants(names, pairs)


def _named_ends(table: Table, first: int, second: int) -> tuple[list[str], Edges]:
    positions: dict[str, int] = {}
    pairs = np.empty((len(table), 2), dtype=np.int32)
    for start in range(0, len(table), ROWS_AT_ONCE):
        rows = table.sheet[start : start + ROWS_AT_ONCE]
        ends = zip(rows.texts(first), rows.texts(second), strict=True)
        found = [positions.setdefault(name, len(positions)) for pair in ends for name in pair]
        pairs[start : start + ROWS_AT_ONCE] = np.reshape(found, (-1, 2))
        check_size(len(positions))
    return list(positions), pairs


def numbered_nodes(numbers: Floats, n: int, rows: Sheet) -> Edges:
    """Convert the `numbers` from 1 to `n`, which were read from `rows`, into positions."""
    is_node = (numbers >= 1) & (numbers <= n) & (numbers == np.floor(numbers))
    for row, column in np.argwhere(~is_node)[:1]:
        raise InputError(
            f"{rows.location(row)}: the node {numbers[row, column]:g} is not one of 1 to {n:,}"
        )
    return numbers.astype(np.int32) - 1


def merge_unicode_variants(names: Sequence[Hashable], pairs: Edges) -> tuple[list[Hashable], Edges]:
    """Merge names that differ only in Unicode form, and return the names and renumbered pairs.

    A merged node keeps its first spelling.
    """
    positions: dict[Hashable, int] = {}
    keys = (normalized(name) if isinstance(name, str) else name for name in names)
    merged = np.array([positions.setdefault(key, len(positions)) for key in keys], dtype=np.int32)
    return [names[at] for at in np.unique(merged, return_index=True)[1]], merged[pairs]


def note_lookalikes(names: Sequence[Hashable], context: Context) -> None:
    """Add a note about the first two names that may be one node spelt in two ways.

    Such names differ only in letter case, character width, a final full stop or padding with zeros.
    """
    texts = [name for name in names if isinstance(name, str)]
    joined = "\0".join(texts)
    folded = unicodedata.normalize("NFKC", joined).casefold().replace(".\0", "\0").rstrip(".")
    if joined[:1].isdigit():
        folded = PADDED_NUMBER.sub(r"\1", folded.replace("\0", "\n")).replace("\n", "\0")
    if folded == joined or len(set(keys := folded.split("\0"))) == len(keys):
        return
    first_spellings: dict[str, str] = {}
    for key, name in zip(keys, texts, strict=False):
        if (other := first_spellings.setdefault(key, name)) != name:
            context.note(
                f"the names {other!r} and {name!r} differ only in case, width or padding, and were "
                "kept as two nodes; if they are one, spell them alike"
            )
            return
