/* Distances in a tree from its genotype's depths, for _eccentricity.pxd. They are written in C so
 * that the loops can be compiled for several instruction sets. */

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

/* Do the work of raise_to_distances for the `count` positions on one side of `source`.
 *
 * The lowest common ancestor of positions i < j has the depth min(depths[i + 1 .. j]) - 1, which is
 * kept in `meeting`. It changes once at most for each ancestor of the source, so it is constant in
 * most blocks, and those are vectorized. */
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

/* Raise each position's value to at least its distance in edges from the position `source`. */
BY_PROCESSOR static void raise_to_distances(int *values, const int *depths, int n, int source)
{
    raise_one_side(values, depths, source, n - 1 - source, +1);
    raise_one_side(values, depths, source, source, -1);
}

/* Return the first position that holds the largest value. Values must not be negative. */
BY_PROCESSOR static int position_of_largest(const int *values, int n)
{
    int top = 0, position = n;
    for (int i = 0; i < n; i++)
        top = greater(top, values[i]);
    for (int i = 0; i < n; i++)
        position = lesser(position, i + n * (values[i] != top));
    return position;
}

/* Return the sum of the amounts by which the eccentricities exceed `k`. */
BY_PROCESSOR static long long excess(const int *eccentricities, int count, int k)
{
    long long total = 0;
    for (int i = 0; i < count; i++)
        total += greater(0, eccentricities[i] - k);
    return total;
}
