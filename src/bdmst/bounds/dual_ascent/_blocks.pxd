# Declarations of _blocks.h, and the constants and the vector that the ascent's modules share.

from libc.stdlib cimport free, malloc
from libc.string cimport memcpy


cdef extern from "bdmst/bounds/dual_ascent/_blocks.h" nogil:
    enum: BLOCK
    void relax_blocks(
        int* tails, char* touched, const int* costs, const int* blocks, int count, int head
    )
    int reduce_costs(
        int* costs, const int* tails, const int* blocks, int count, int head, int step, int missing
    )
    unsigned int lanes_within(const int* values, int limit, int* beyond)
    void add_capped_shortfalls(
        long long* sums, const int* duals, const int* blocks, int count, int least, int total
    )


cdef enum:
    # The incumbent costs less than MAX_DUAL, so no terminal needs a higher dual value, and no
    # better tree has an arc that costs INFINITE. Their sum is below 2^31, so no int overflows.
    MAX_DUAL = 1 << 29
    INFINITE = 1 << 30


cdef struct IntVector:
    # An array of ints that grows at its end.
    int* values
    int count
    int capacity


cdef inline bint reserve(IntVector* items, int count, long long* bytes_left) noexcept nogil:
    """Make room for `count` items in all. Return False if the memory has run out."""
    if count <= items.capacity:
        return True
    cdef int capacity = max(count, items.capacity + items.capacity // 4)
    cdef long long more = (capacity - items.capacity) * <long long>sizeof(int)
    cdef int* values = <int*>malloc(capacity * sizeof(int)) if more <= bytes_left[0] else NULL
    if values == NULL:
        return False
    if items.count:
        memcpy(values, items.values, items.count * sizeof(int))
    free(items.values)
    items.values, items.capacity = values, capacity
    bytes_left[0] -= more
    return True
