/* Loops over a genotype's depths, for _eccentricity.pxd. */

#include "bdmst/_by_processor.h"

enum { BLOCK = 16 };

static inline int lesser(int first, int second) { return first < second ? first : second; }
static inline int greater(int first, int second) { return first > second ? first : second; }

static inline int least_in_block(const int *values)
{
    int least = values[0];
#pragma GCC unroll 1
    for (int i = 0; i < BLOCK; i++)
        least = lesser(least, values[i]);
    return least;
}

static inline void raise_block(int *restrict values, const int *restrict depths, int offset)
{
#pragma GCC unroll 1
    for (int i = 0; i < BLOCK; i++)
        values[i] = greater(values[i], depths[i] + offset);
}

/* Two positions meet one level above the least depth that follows the first up to the last.
 * That level changes only at the source's ancestors, so most blocks have a single one. */
static inline void raise_one_side(
    int *restrict values, const int *restrict depths, int source, int count, int direction)
{
    int own = depths[source], meeting = own, lag = direction < 0;
    for (int done = 0; done < count; done += BLOCK) {
        int first = source + direction * (done + 1), lowest = first - lag * (BLOCK - 1);
        int length = lesser(BLOCK, count - done);
        if (length == BLOCK && least_in_block(depths + lowest + lag) > meeting)
            raise_block(values + lowest, depths + lowest, own - 2 * meeting);
        else
            for (int i = first; length--; i += direction) {
                meeting = lesser(meeting, depths[i + lag] - 1);
                values[i] = greater(values[i], own + depths[i] - 2 * meeting);
            }
    }
}

BY_PROCESSOR static void raise_to_distances(int *values, const int *depths, int n, int source)
{
    raise_one_side(values, depths, source, n - 1 - source, +1);
    raise_one_side(values, depths, source, source, -1);
}

/* The first one. Values must not be negative. */
BY_PROCESSOR static int position_of_largest(const int *values, int n)
{
    int top = 0, position = n;
    for (int i = 0; i < n; i++)
        top = greater(top, values[i]);
    for (int i = 0; i < n; i++)
        position = lesser(position, i + n * (values[i] != top));
    return position;
}
