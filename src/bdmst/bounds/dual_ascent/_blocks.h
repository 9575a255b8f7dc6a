/* The dual ascent's vectorized loops. Each works on blocks of BLOCK neighbouring positions. */

#include "bdmst/_by_processor.h"

enum { BLOCK = 16 };

/* Compilers vectorize a loop of a fixed length only if they do not unroll it first. */
#define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < BLOCK; lane++)

static inline int min_int(int a, int b) { return a < b ? a : b; }

/* Relax the arcs into one copy, whose distance is `head`, and mark their tails' blocks. */
BY_PROCESSOR static void relax_blocks(
    int *restrict tails, char *restrict touched, const int *restrict costs,
    const int *restrict blocks, int count, int head)
{
    for (int i = 0; i < count; i++, costs += BLOCK) {
        int *own = tails + BLOCK * blocks[i];
        touched[blocks[i]] = 1;
        EACH_LANE own[lane] = min_int(own[lane], head + costs[lane]);
    }
}

/* Lower the reduced costs of the arcs into one copy, for a raise by `step`. An arc is in the cut
   from when its head joins the set until its tail does. Return the number of blocks up to the
   last that has a tight arc. */
BY_PROCESSOR static int reduce_costs(
    int *restrict costs, const int *restrict tails, const int *restrict blocks, int count,
    int head, int step, int missing)
{
    int tight = 0;
    for (int i = 0; i < count; i++, costs += BLOCK) {
        const int *own = tails + BLOCK * blocks[i];
        int least = missing;
        EACH_LANE {
            int is_present = -(costs[lane] != missing);
            costs[lane] += is_present & min_int(head - min_int(own[lane], step), 0);
            least = min_int(least, costs[lane]);
        }
        tight = least ? tight : i + 1;
    }
    return tight;
}

/* Return a bit for each value up to the limit, and lower `beyond` to the least of the others. */
BY_PROCESSOR static unsigned lanes_within(const int *restrict values, int limit, int *beyond)
{
    unsigned lanes = 0;
    int least = *beyond;
    EACH_LANE {
        int is_within = -(values[lane] <= limit);
        lanes |= is_within & 1 << lane;
        least = min_int(least, values[lane] | (is_within & 0x7FFFFFFF));
    }
    *beyond = least;
    return lanes;
}

/* For each position in the blocks, add total - max(least, dual value), unless it is negative. */
BY_PROCESSOR static void add_capped_shortfalls(
    long long *restrict sums, const int *restrict duals, const int *restrict blocks, int count,
    int least, int total)
{
    for (int i = 0; i < count; i++, duals += BLOCK) {
        long long *own = sums + BLOCK * blocks[i];
        EACH_LANE own[lane] += min_int(total - least, total - min_int(duals[lane], total));
    }
}
