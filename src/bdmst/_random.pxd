# Pseudorandom numbers for the hot loops, from Wang Yi's wyrand generator.
#
# A draw costs one multiplication. Each caller owns its state, so a seed gives the same numbers
# whatever other threads do.

from libc.stdint cimport uint32_t, uint64_t


cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"


cdef struct Random:
    uint64_t state


cdef inline uint64_t next_bits(Random* random) noexcept nogil:
    """Draw 64 random bits."""
    random.state += 0xA0761D6478BD642FULL
    cdef uint128 product = <uint128>random.state * <uint128>(random.state ^ 0xE7037ED1A0B428DBULL)
    return <uint64_t>(product >> 64) ^ <uint64_t>product


cdef inline int scaled(uint64_t bits, uint32_t bound) noexcept nogil:
    """Map 64 random bits to 0 .. bound - 1, each with a chance within 2 ** -64 of uniform."""
    return <int>((<uint128>bits * <uint128>bound) >> 64)


cdef inline int below(Random* random, uint32_t bound) noexcept nogil:
    """Draw an integer uniformly from 0 .. bound - 1."""
    return scaled(next_bits(random), bound)


cdef inline double as_fraction(uint64_t bits) noexcept nogil:
    """Map the leading 53 of 64 random bits to a number in [0, 1)."""
    return <double><long long>(bits >> 11) * (1.0 / 9007199254740992.0)


cdef inline double uniform(Random* random) noexcept nogil:
    """Draw a number uniformly from [0, 1)."""
    return as_fraction(next_bits(random))


cdef inline void shuffle(Random* random, int* items, int count) noexcept nogil:
    """Put the first `count` items in a uniformly random order, by the Fisher-Yates shuffle."""
    cdef int last, other
    for last in range(count - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]
