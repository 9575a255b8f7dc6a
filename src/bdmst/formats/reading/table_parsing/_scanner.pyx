"""The compiled tokenizer behind `Sheet`, which finds rows and cells in UTF-8 text.

It follows the quoting of CSV, and makes Python objects only of the cells that are asked for.
"""

import numpy as np

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, strchr, strcspn

from bdmst.formats.reading.table_parsing._decimal cimport (
    BLANK,
    OTHER,
    Notation,
    Number,
    notation_with,
    parse,
)


cdef enum:
    # These bits of Scanner.flags say whether a byte is padding, and whether it ends a cell.
    PADS = 1
    ENDS_CELL = 2


cdef struct Cell:
    # The content runs from start to stop, and excludes the padding and the enclosing quotes.
    const char* start
    const char* stop
    bint is_quoted
    bint ends_row


cdef inline char last_byte(const Cell* cell) noexcept nogil:
    return (cell.stop - 1)[0]


cdef inline bint is_space(char byte) noexcept nogil:
    return byte == c" " or c"\t" <= byte <= c"\f"


cdef inline bint is_hard_space(const char* at) noexcept nogil:
    return <uint8_t>at[0] == 0xC2 and <uint8_t>at[1] == 0xA0


@cython.final
cdef class Scanner:
    """A cursor over the cells of `data`, which has no zero byte and ends its lines with LF.

    If the separator is None, runs of white space separate the cells.
    """

    cdef readonly bytes data
    cdef const char* begin
    cdef const char* at
    cdef char separator
    cdef uint8_t flags[256]
    cdef int line
    cdef bint is_quote_open

    def __init__(self, bytes data not None, separator):
        self.data = data
        self.begin = data
        self.separator = ord(separator or "\0")
        for byte in map(ord, " \t\v\f"):
            self.flags[byte] = PADS if separator else PADS | ENDS_CELL
        for byte in (0, ord("\n"), self.separator):
            self.flags[byte] = ENDS_CELL

    cdef inline void skip_padding(self) noexcept:
        while self.flags[<uint8_t>self.at[0]] & PADS:
            self.at += 1

    cdef inline bint skip_quoted(self) noexcept:
        """Move past the quoted text at the cursor, and tell whether it counts as quoted.

        Where spaces separate cells, a quote that does not close on its line is ordinary text.
        """
        cdef const char* at = self.at + 1
        if not self.separator:
            at += strcspn(at, b'"\n')
            if at[0] == c'"':
                self.at = at + 1
            return at[0] == c'"'
        while at[0] and not (at[0] == c'"' and at[1] != c'"'):
            self.line += at[0] == c"\n"
            at += 1 + (at[0] == c'"')
        self.is_quote_open = at[0] == 0
        self.at = at + (at[0] != 0)
        return True

    cdef inline void trim(self, Cell* cell) noexcept:
        while cell.start < cell.stop and is_space(last_byte(cell)):
            cell.stop -= 1
        while cell.start < cell.stop and is_space(cell.start[0]):
            cell.start += 1
        if cell.stop - cell.start == 2 and is_hard_space(cell.start):
            cell.stop = cell.start

    cdef inline Cell next_cell(self) noexcept:
        cdef Cell cell
        self.skip_padding()
        cell.start = self.at
        cell.is_quoted = self.at[0] == c'"' and self.skip_quoted()
        cdef const char* at = self.at
        while not self.flags[<uint8_t>at[0]] & ENDS_CELL:
            at += 1
        cell.stop = self.at = at
        self.trim(&cell)
        if cell.is_quoted:
            cell.start += 1
            cell.stop -= cell.stop > cell.start and last_byte(&cell) == c'"'
            self.trim(&cell)
        if not self.separator:
            self.skip_padding()
        cell.ends_row = self.at[0] == c"\n" or self.at[0] == 0
        self.at += not cell.ends_row and self.separator != 0
        return cell

    cdef inline void go_to(self, int row_start, int column) noexcept:
        """Move the cursor to a column of a row. Past the row's end, every cell is blank."""
        self.at = self.begin + row_start
        for _ in range(column):
            self.next_cell()

    cdef inline str next_text(self):
        cdef Cell cell = self.next_cell()
        cdef str text = cell.start[:cell.stop - cell.start].decode()
        if cell.is_quoted and '"' in text:
            text = '"'.join([part.replace('"', "") for part in text.split('""')])
        return text.strip()

    cdef inline int next_number(self, const Notation* notation, Number* number) except -1:
        """Parse the next cell, in a single pass if it is a number without padding or quotes."""
        if notation.mark != self.separator:
            parse(self.at, notation, number)
            if number.kind != OTHER and self.flags[<uint8_t>number.stop[0]] == ENDS_CELL:
                self.at = number.stop + (number.stop[0] == self.separator != 0)
                return 0
        cdef Cell cell = self.next_cell()
        parse(cell.start, notation, number)
        if cell.start == cell.stop or number.stop != cell.stop:
            number[0] = Number(BLANK if cell.start == cell.stop else OTHER, 0, NULL)
        return 0

    cdef inline int measure_row(self, uint8_t* initial) noexcept:
        """Pass over a row, store its first byte, and count its cells up to the last filled one."""
        cdef Cell cell = self.next_cell()
        cdef int count = 1, width = cell.stop > cell.start
        initial[0] = cell.start[0] if width else 0
        while not cell.ends_row:
            cell = self.next_cell()
            count += 1
            if cell.stop > cell.start:
                width = count
        return width

    def count_lines(self):
        """Return the number of lines, which is an upper bound on the number of rows."""
        cdef const char* at = self.begin
        cdef const char* stop = at + len(self.data)
        cdef Py_ssize_t count = 0
        while at != NULL:
            count += 1
            at = <const char*>memchr(at + (count > 1), c"\n", stop - at - (count > 1))
        return count

    def rows(self, Py_ssize_t most):
        """Find up to `most` rows that are not blank.

        Return a list of four arrays (each row's offset, width, line number and first byte) and
        None. If a quote is never closed, return None and the line on which its row starts.
        """
        cdef int[::1] starts = np.empty(most, np.int32), widths = np.empty(most, np.int32)
        cdef int[::1] lines = np.empty(most, np.int32)
        cdef uint8_t[::1] initials = np.empty(most, np.uint8)
        cdef Py_ssize_t count = 0
        self.at, self.line = self.begin, 1
        while self.at[0] and count < most:
            starts[count], lines[count] = self.at - self.begin, self.line
            widths[count] = self.measure_row(&initials[count])
            if self.is_quote_open:
                return None, lines[count]
            count += widths[count] > 0
            self.at += self.at[0] != 0
            self.line += 1
        arrays = starts.base, widths.base, lines.base, initials.base
        return [each[:count] for each in arrays], None

    def line_at(self, int row_start):
        """Return the text from the offset `row_start` to the end of its line."""
        cdef const char* start = self.begin + row_start
        cdef const char* stop = strchr(start, c"\n")
        return (start[:stop - start] if stop else start[:]).decode()

    def cells(self, int row_start, int first, int count):
        """Return `count` cells of the row at the offset `row_start`, from column `first` on."""
        self.go_to(row_start, first)
        return [self.next_text() for _ in range(count)]

    def texts(self, const int[::1] starts, int column):
        """Return one column's cell in each of the rows at the offsets `starts`."""
        cdef list texts = []
        cdef Py_ssize_t row
        for row in range(starts.shape[0]):
            self.go_to(starts[row], column)
            texts.append(self.next_text())
        return texts

    def numbers(self, const int[::1] starts, int first, const int64_t[::1] offsets, str mark):
        """Convert cells with the decimal `mark`, and return arrays of their values and kinds.

        Row i fills offsets[i]:offsets[i + 1] of both, with its cells from column `first` on.
        """
        cdef double[::1] values = np.empty(offsets[starts.shape[0]])
        cdef uint8_t[::1] kinds = np.empty(values.shape[0], np.uint8)
        cdef Notation notation = notation_with(ord(mark))
        cdef Py_ssize_t row, index
        cdef Number number
        for row in range(starts.shape[0]):
            self.go_to(starts[row], first)
            for index in range(offsets[row], offsets[row + 1]):
                self.next_number(&notation, &number)
                values[index], kinds[index] = number.value, number.kind
        return np.asarray(values), np.asarray(kinds)
