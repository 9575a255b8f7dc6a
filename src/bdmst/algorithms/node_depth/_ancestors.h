/* The subtree sizes of a child, for _lazy.pyx. It is written in C so that the loop can be compiled
 * for several instruction sets. */

#include "bdmst/_by_processor.h"

enum { SIZES_AT_ONCE = 16 };

/* Copy the sizes at the positions `start` to `stop` - 1 to `target`, for a move of `moved` nodes
 * from below the ancestors of `pruned` to below `anchor`.
 *
 * Testing every position for being such an ancestor is quicker than walking the two paths, whose
 * branches cannot be predicted. The copy is rounded up to whole vectors, as in _copy.h. */
BY_PROCESSOR static void copy_resized(
    int *restrict target, const int *restrict sizes, int start, int stop, int pruned, int anchor,
    int moved)
{
    for (int first = start; first < stop; first += SIZES_AT_ONCE, target += SIZES_AT_ONCE) {
#pragma GCC unroll 1
        for (int lane = 0; lane < SIZES_AT_ONCE; lane++) {
            unsigned size = sizes[first + lane];
            int gain = (unsigned)(anchor - first - lane) < size ? moved : 0;
            int loss = (unsigned)(pruned - first - lane) < size ? moved : 0;
            target[lane] = size + gain - loss;
        }
    }
}
