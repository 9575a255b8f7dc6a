# A fast parser of decimal numbers for the scanner, which rounds exactly as Python's float() does.
#
# A number with d decimals is digits / 5^d / 2^d. The first division is rounded once, and the second
# is exact. Numbers with an exponent or with more than MOST_DIGITS digits go to Python's own parser.
# The text must end in a zero byte.

from cpython.conversion cimport PyOS_string_to_double
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from bdmst._random cimport uint128


cdef extern from * nogil:
    int leading_zeros "__builtin_clzll"(uint64_t bits)


cdef enum Kind:
    BLANK = 0
    # The cell has digits alone, with no leading zero, and few enough for a double to be exact.
    WHOLE = 1
    # The cell is any other number that this parser converts.
    PLAIN = 2
    # The cell is text, or a number in a form that is left to number_syntax.py.
    OTHER = 3


cdef enum:
    LONGEST_NUMBER = 63
    # 10^15 < 2^53, so this many digits always fit a double's significand.
    FLOAT_DIGITS = 15
    # 10^19 < 2^64, so this many digits always fit a uint64_t.
    MOST_DIGITS = 19


cdef struct Notation:
    char mark
    uint64_t powers_of_five[MOST_DIGITS + 1]


cdef struct Number:
    Kind kind
    double value
    const char* stop


cdef inline Notation notation_with(char mark) noexcept nogil:
    cdef Notation notation
    cdef int exponent
    notation.mark = mark
    notation.powers_of_five[0] = 1
    for exponent in range(MOST_DIGITS):
        notation.powers_of_five[exponent + 1] = 5 * notation.powers_of_five[exponent]
    return notation


cdef inline const char* take_digits(const char* at, uint64_t* digits) noexcept nogil:
    """Append the run of digits at `at` to the number `digits`, and return where the run ends."""
    cdef uint64_t value = digits[0]
    while <unsigned char>(at[0] - c"0") < 10:
        value = 10 * value + (at[0] - c"0")
        at += 1
    digits[0] = value
    return at


cdef inline const char* past_sign(const char* at) noexcept nogil:
    return at + (at[0] == c"-" or at[0] == c"+")


cdef inline const char* past_exponent(const char* at) noexcept nogil:
    cdef uint64_t unused = 0
    if at[0] != c"e" and at[0] != c"E":
        return at
    cdef const char* stop = take_digits(past_sign(at + 1), &unused)
    return stop if stop > past_sign(at + 1) else at


cdef inline double power_of_two(int exponent) noexcept nogil:
    cdef uint64_t bits = <uint64_t>(1023 + exponent) << 52
    cdef double power
    memcpy(&power, &bits, sizeof(double))
    return power


cdef inline double long_quotient(uint64_t digits, uint64_t divisor) noexcept nogil:
    """Return digits / divisor, correctly rounded, where `digits` may be too long for a double.

    The dividend is shifted so that the integer quotient has at least 62 bits. Its last bit is set
    if there is a remainder (a sticky bit), so the conversion to a double is the only rounding.
    """
    cdef int shift = leading_zeros(digits) + 62 - leading_zeros(divisor)
    cdef uint128 dividend = <uint128>digits << shift if shift >= 0 else digits
    cdef uint64_t quotient = <uint64_t>(dividend // divisor)
    quotient |= <uint128>quotient * divisor != dividend
    return <double>quotient * power_of_two(-max(shift, 0))


cdef inline double by_python(const char* start, const char* stop, char mark) except? -1:
    cdef char text[LONGEST_NUMBER + 1]
    cdef int i
    for i in range(stop - start):
        text[i] = c"." if start[i] == mark else start[i]
    text[stop - start] = 0
    return PyOS_string_to_double(text, NULL, NULL)


cdef inline double quotient_of(uint64_t digits, int count, uint64_t divisor) noexcept nogil:
    if count <= FLOAT_DIGITS or digits == 0:
        return <double><int64_t>digits / <double><int64_t>divisor
    return long_quotient(digits, divisor)


cdef inline int parse(const char* start, const Notation* notation, Number* number) except -1:
    """Store the kind, value and end of the number at `start`. Its kind is OTHER if none is read."""
    cdef uint64_t digits = 0
    cdef const char* point = take_digits(past_sign(start), &digits)
    cdef const char* end = take_digits(point + 1, &digits) if point[0] == notation.mark else point
    cdef int decimals = max(end - point - 1, 0), count = point - past_sign(start) + decimals
    number[0] = Number(PLAIN, 0, past_exponent(end))
    if count == 0 or number.stop - start > LONGEST_NUMBER:
        number.kind = OTHER
    elif count > MOST_DIGITS or number.stop > end:
        number.value = by_python(start, number.stop, notation.mark)
    else:
        number.value = quotient_of(digits, count, notation.powers_of_five[decimals])
        number.value *= (-1 if start[0] == c"-" else 1) * power_of_two(-decimals)
        if end - start == count <= FLOAT_DIGITS and (count == 1 or start[0] != c"0"):
            number.kind = WHOLE
    return 0
