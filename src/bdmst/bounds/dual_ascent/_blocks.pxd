from libc.stdlib cimport free, malloc
from libc.string cimport memcpy


cdef extern from "bdmst/bounds/dual_ascent/_blocks.h" nogil:
    enum: BLOCK
    void relax_blocks(
        int* tails, char* touched, const int* costs, const int* blocks, int count, int head
    )
    int charge_blocks(
        int* costs, const int* tails, const int* blocks, int count, int head, int step, int missing
    )
    unsigned int lanes_within(const int* values, int limit, int* beyond)
    void add_later_payments(
        long long* sums, const int* joined, const int* blocks, int count, int since, int paid
    )


cdef enum:
    # The best tree costs less than CEILING, so an arc that costs FAR counts as missing.
    CEILING = 1 << 29
    FAR = 1 << 30


cdef struct Growing:
    # Integers that are added at the end, a few at a time.
    int* values
    int count
    int capacity


cdef inline bint make_room(Growing* items, int count, long long* bytes_left) noexcept nogil:
    """For `count` in all. False if the memory has run out."""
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
