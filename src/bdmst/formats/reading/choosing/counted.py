"""Files that announce their size: OR-Library's point sets, and matrices or edges in that style.

A block is a line with n, then its rows. Several blocks follow a line with their number.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from bdmst.errors import InputError
from bdmst.formats.reading.cells.numbers import is_number, is_whole
from bdmst.formats.reading.cells.sheet import Row, Sheet
from bdmst.formats.reading.cells.table import COMMENT_MARKS, Table
from bdmst.formats.reading.choosing.layout import read_table
from bdmst.formats.reading.options import Options
from bdmst.problem.instance import Instance
from bdmst.problem.validation import check_size

ANNOUNCEMENT = re.compile(r"(?:n\s*[=:]\s*)?([0-9]{1,30})", re.IGNORECASE)
NOTE_ROWS = 50


class Block(NamedTuple):
    line: int
    size: int
    rows: list[Row]


def read_counted(sheet: Sheet, options: Options) -> Instance | None:
    """None if the sheet announces no size."""
    blocks = _blocks([row for row in sheet.rows if not row.cells[0].startswith(COMMENT_MARKS)])
    if not blocks:
        return None
    if len(blocks) > 1 and not blocks[0].rows:
        total, *blocks = blocks
        if total.size != len(blocks):
            raise InputError(
                f"line {total.line} announces {total.size:,} instances, but {len(blocks)} follow: "
                "the file is truncated or damaged"
            )
    elif len(blocks) > 1:
        raise InputError(f"line {blocks[1].line}: one number stands alone; is the file truncated?")
    for block in blocks:
        _check_complete(block)
    block = blocks[options.chosen_instance(len(blocks))]
    if _is_matrix(block) and block.size > 3:
        options = replace(options, format=options.format or "matrix")
    elif len(block.rows) != block.size:
        options = replace(options, format=options.format or "edges")
    table = Table([], _unwrapped(block), sheet.separator, options.decimal)
    return read_table(table, options, block.size)


def _announced(row: Row) -> int | None:
    match = ANNOUNCEMENT.fullmatch(" ".join(row.cells)) if len(row.cells) <= 3 else None
    return int(match[1]) if match else None


def _blocks(rows: Sequence[Row]) -> list[Block]:
    start = _first_announcement(rows)
    if start is None:
        return _edges_after_counts(rows)
    blocks: list[Block] = []
    for row in rows[start:]:
        if (count := _announced(row)) is not None and not (
            blocks and _lacks_one_weight(blocks[-1])
        ):
            blocks.append(Block(row.line, count, []))
        else:
            blocks[-1].rows.append(row)
    return blocks


def _lacks_one_weight(block: Block) -> bool:
    """The last weight of a wrapped matrix may stand alone on its line."""
    return block.size > 3 and sum(len(row.cells) for row in block.rows) + 1 == block.size**2


def _first_announcement(rows: Sequence[Row]) -> int | None:
    """It opens the file or follows a note, and numbers follow it."""
    for index, row in enumerate(rows[:NOTE_ROWS]):
        if not _announced(row):
            continue
        follows_note = index == 0 or not all(map(is_number, rows[index - 1].cells))
        following = rows[index + 1 : index + 2]
        if follows_note and all(is_number(each.cells[-1]) for each in following):
            return index
    return None


def _edges_after_counts(rows: Sequence[Row]) -> list[Block]:
    """The common header "n m", above m edges."""
    if len(rows) < 2 or len(rows[0].cells) != 2 or not all(map(is_whole, rows[0].cells)):
        return []
    if not all(len(row.cells) == 3 for row in rows[1:-1] or rows[1:]):
        return []
    nodes, edges = map(int, rows[0].cells)
    if edges != len(rows) - 1:
        raise InputError(
            f"line {rows[0].line} announces {edges:,} edges, but {len(rows) - 1:,} rows follow: "
            "the file is truncated or damaged"
        )
    return [Block(rows[0].line, nodes, list(rows[1:]))]


def _is_matrix(block: Block) -> bool:
    return sum(len(row.cells) for row in block.rows) == block.size**2 and (
        len(block.rows) == block.size or len(block.rows[0].cells) != 3
    )


def _check_complete(block: Block) -> None:
    try:
        check_size(block.size)
    except InputError as error:
        raise InputError(f"line {block.line}: {error}") from None
    widths = {len(row.cells) for row in block.rows}
    are_edges = widths == {3} and not any(
        is_number(cell) and not is_whole(cell) for cell in block.rows[0].cells[:2]
    )
    if not block.rows or not (len(block.rows) == block.size or are_edges or _is_matrix(block)):
        raise InputError(
            f"line {block.line} announces {block.size:,} nodes, but {len(block.rows):,} rows "
            "follow: the file is truncated or damaged"
        )


def _unwrapped(block: Block) -> list[Row]:
    """A matrix may spread each of its rows over several lines."""
    if not _is_matrix(block):
        return block.rows
    cells = [cell for row in block.rows for cell in row.cells]
    lines = [row.line for row in block.rows for _ in row.cells]
    starts = range(0, len(cells), block.size)
    return [Row(lines[start], cells[start : start + block.size]) for start in starts]
