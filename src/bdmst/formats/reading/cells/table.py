"""Find the header and the data among a sheet's rows."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from bdmst.errors import InputError
from bdmst.formats.reading.cells.headings import role_of, shapes_in
from bdmst.formats.reading.cells.numbers import is_number, parse_numbers
from bdmst.formats.reading.cells.sheet import Row, Sheet
from bdmst.problem.arrays import Floats

COMMENT_MARKS = ("#", "%", "//")
TITLE_ROWS = 50
SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Table:
    headings: list[str]
    """Empty if there is no header."""
    rows: list[Row]
    separator: str | None
    decimal: str | None
    row_word: str = "line"

    @cached_property
    def width(self) -> int:
        return max(len(self.headings), *(len(row.cells) for row in self.rows))

    @cached_property
    def numeric_columns(self) -> list[int]:
        """Those that hold mostly numbers. A fault in one is then reported, not read as a name."""
        return _numeric_columns(self.rows)

    def texts(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.rows[row].line}"

    def numbers(self, columns: Sequence[int]) -> Floats:
        cells = [row.cell(column) for row in self.rows for column in columns]
        values = parse_numbers(
            cells, lambda index: self.place(index // len(columns)), self.separator, self.decimal
        )
        return values.reshape(len(self.rows), len(columns))

    def check_widths(self) -> None:
        """An extra cell means that others are out of place, as after an unquoted comma."""
        usual = Counter(len(row.cells) for row in self.rows).most_common(1)[0][0]
        expected = len(self.headings) or usual
        for index, row in enumerate(self.rows):
            too_few = self.separator is None and len(row.cells) < min(usual, expected)
            if len(row.cells) > expected or too_few:
                raise InputError(
                    f"{self.place(index)}: expected {expected} cells, found {len(row.cells)}"
                )


def find_table(sheet: Sheet, decimal: str | None) -> Table:
    rows = _with_whole_names(sheet.rows) if sheet.separator is None else sheet.rows
    numeric = _numeric_columns([row for row in rows if not _is_remark(row)])
    start = _data_start(rows, numeric)
    data = [row for row in rows[start:] if not _is_comment(row, numeric)]
    if not data or not numeric:
        raise InputError("it holds no rows of numbers")
    headings = _headings(sheet.rows[:start], numeric, len(data[0].cells))
    folded = [heading.casefold() for heading in headings]
    # Files joined end to end repeat their header.
    data = [row for row in data if [cell.casefold() for cell in row.cells] != folded] or data
    return _without_empty_margin(Table(headings, data, sheet.separator, decimal))


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    sample = [row for row in rows[-SAMPLE_ROWS:] if any(map(is_number, row.cells))]
    numbers, filled = Counter[int](), Counter[int]()
    for row in sample:
        for column, cell in enumerate(row.cells):
            filled[column] += bool(cell)
            numbers[column] += is_number(cell)
    return [
        column
        for column in sorted(numbers)
        if numbers[column] and 2 * numbers[column] >= filled[column]
    ]


def _is_remark(row: Row) -> bool:
    return row.cells[0] in COMMENT_MARKS or row.cells[0].startswith(("# ", "% ", "//"))


def _is_comment(row: Row, numeric: Sequence[int]) -> bool:
    """A row such as "#7,1.5,2.5" is a node named #7."""
    if not row.cells[0].startswith(COMMENT_MARKS):
        return False
    return _is_remark(row) or not all(is_number(row.cell(column)) for column in numeric)


def _data_start(rows: Sequence[Row], numeric: Sequence[int]) -> int:
    for index, row in enumerate(rows[:TITLE_ROWS]):
        if shapes_in([role_of(cell) for cell in row.cells]) and not any(map(is_number, row.cells)):
            return index + 1
    for index, row in enumerate(rows):
        numbers = sum(is_number(row.cell(column)) for column in numeric)
        words = sum(bool(cell) and not is_number(cell) for cell in row.cells)
        is_sentence = words > 1 and numbers < len(numeric) and words > len(rows[-1].cells) - numbers
        if numbers and not is_sentence and not _is_comment(row, numeric):
            return index
    return len(rows)


def _headings(preamble: Sequence[Row], numeric: Sequence[int], width: int) -> list[str]:
    if not preamble:
        return []
    first, *others = preamble[-1].cells
    is_comment = first.startswith(COMMENT_MARKS)
    cells = others if first in COMMENT_MARKS and len(others) >= width else [first, *others]
    if shapes_in([role_of(cell) for cell in cells]):
        return cells
    has_empty_corner = not first  # of a matrix, whose rows may end early
    fits = len(cells) == width or len(cells) == len(numeric) > 3 or has_empty_corner
    return cells if fits and not is_comment else []


def _with_whole_names(rows: Sequence[Row]) -> list[Row]:
    """Between white space, join the words of a name like "New York" that precede coordinates."""

    def joined(row: Row) -> Row:
        words = next((i for i, cell in enumerate(row.cells) if is_number(cell)), 0)
        if words < 2 or len(row.cells) - words < 2 or row.cells[0].startswith(COMMENT_MARKS):
            return row
        return Row(row.line, [" ".join(row.cells[:words]), *row.cells[words:]])

    is_ragged = len({len(row.cells) for row in rows if is_number(row.cells[-1])}) > 1
    return list(map(joined, rows)) if is_ragged else list(rows)


def _without_empty_margin(table: Table) -> Table:
    """Spreadsheets often start in column B."""
    while not any(row.cells[0] for row in table.rows) and not any(table.headings[:1]):
        rows = [Row(row.line, row.cells[1:]) for row in table.rows]
        table = replace(table, headings=table.headings[1:], rows=rows)
    return table
