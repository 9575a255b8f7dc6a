/* Loops over the arcs that enter one copy. Their tails come in blocks of neighbouring positions. */

#include "bdmst/_by_processor.h"

enum { BLOCK = 16 };

/* Compilers vectorize a loop of a fixed length only if they do not unroll it first. */
#define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < BLOCK; lane++)

static inline int lesser(int a, int b) { return a < b ? a : b; }

BY_PROCESSOR static void relax_blocks(
    int *restrict tails, char *restrict touched, const int *restrict costs,
    const int *restrict blocks, int count, int head)
{
    for (int i = 0; i < count; i++, costs += BLOCK) {
        int *own = tails + BLOCK * blocks[i];
        touched[blocks[i]] = 1;
        EACH_LANE own[lane] = lesser(own[lane], head + costs[lane]);
    }
}

/* Returns the number of blocks up to the last that has a tight arc. */
BY_PROCESSOR static int charge_blocks(
    int *restrict costs, const int *restrict tails, const int *restrict blocks, int count,
    int head, int step, int missing)
{
    int tight = 0;
    for (int i = 0; i < count; i++, costs += BLOCK) {
        const int *own = tails + BLOCK * blocks[i];
        int least = missing;
        EACH_LANE {
            int is_present = -(costs[lane] != missing);
            costs[lane] += is_present & lesser(head - lesser(own[lane], step), 0);
            least = lesser(least, costs[lane]);
        }
        tight = least ? tight : i + 1;
    }
    return tight;
}

/* A bit for each value up to the limit. `beyond` falls to the least of the others. */
BY_PROCESSOR static unsigned lanes_within(const int *restrict values, int limit, int *beyond)
{
    unsigned lanes = 0;
    int least = *beyond;
    EACH_LANE {
        int is_within = -(values[lane] <= limit);
        lanes |= is_within & 1 << lane;
        least = lesser(least, values[lane] | (is_within & 0x7FFFFFFF));
    }
    *beyond = least;
    return lanes;
}

/* For each position: the part of `paid` that came after `since`, and after it had joined. */
BY_PROCESSOR static void add_later_payments(
    long long *restrict sums, const int *restrict joined, const int *restrict blocks, int count,
    int since, int paid)
{
    for (int i = 0; i < count; i++, joined += BLOCK) {
        long long *own = sums + BLOCK * blocks[i];
        EACH_LANE own[lane] += lesser(paid - since, paid - lesser(joined[lane], paid));
    }
}
