"""Finds rows and cells in UTF-8 text, and makes no Python object that is not asked for."""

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
    # Flags of a byte.
    PADS = 1
    ENDS_CELL = 2


cdef struct Cell:
    # The content, without padding and without the quotes around it.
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
    """`data` has no zero byte and only \\n for line ends. Without a separator, spaces separate."""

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
        """Between spaces a quote must close on its line, or it is an ordinary character."""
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
        """Past the row's end, every cell is blank."""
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
        """A bare number is read in one pass. Any other cell is first found, then read."""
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
        """The number of cells up to the last that is not blank."""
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
        cdef const char* at = self.begin
        cdef const char* stop = at + len(self.data)
        cdef Py_ssize_t count = 0
        while at != NULL:
            count += 1
            at = <const char*>memchr(at + (count > 1), c"\n", stop - at - (count > 1))
        return count

    def rows(self, Py_ssize_t most):
        """Start, width, line and first byte of each row with content; and an open quote's line."""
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
        """The row's first line, as it stands."""
        cdef const char* start = self.begin + row_start
        cdef const char* stop = strchr(start, c"\n")
        return (start[:stop - start] if stop else start[:]).decode()

    def cells(self, int row_start, int first, int count):
        self.go_to(row_start, first)
        return [self.next_text() for _ in range(count)]

    def texts(self, const int[::1] starts, int column):
        cdef list texts = []
        cdef Py_ssize_t row
        for row in range(starts.shape[0]):
            self.go_to(starts[row], column)
            texts.append(self.next_text())
        return texts

    def numbers(self, const int[::1] starts, int first, const int64_t[::1] offsets, str mark):
        """Values and Kinds. Row i fills offsets[i]:offsets[i + 1], from its column `first` on."""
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
