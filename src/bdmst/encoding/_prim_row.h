/* One vectorized step of Prim's algorithm under biased weights, for _biases.pyx. */

#include <stdint.h>
#include <string.h>

#include "bdmst/_by_processor.h"

/* Floats that are not negative compare as their bits do, and a minimum of integers vectorizes. */
static inline int32_t bits_of(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Make the newly `joined` node the parent of each outside node to which it has a cheaper edge, and
 * return the cheapest node to join next. Nodes in the tree must have infinite `costs` and infinite
 * biases in `nodes`. */
BY_PROCESSOR static int relax_and_pick(
    float *restrict costs, int *restrict parents, const float *restrict weights,
    const float *restrict links, const float *restrict nodes, float own_bias, int joined, int n)
{
    int32_t least = INT32_MAX;
    int cheapest = n;
    for (int i = 0; i < n; i++) {
        float cost = weights[i] + links[i] + (nodes[i] + own_bias), known = costs[i];
        int is_cheaper = -(cost < known);
        parents[i] = (joined & is_cheaper) | (parents[i] & ~is_cheaper);
        int32_t bits = bits_of(cost) < bits_of(known) ? bits_of(cost) : bits_of(known);
        memcpy(costs + i, &bits, sizeof bits);
        least = bits < least ? bits : least;
    }
    for (int i = 0; i < n; i++) {
        int candidate = bits_of(costs[i]) == least ? i : n;
        cheapest = candidate < cheapest ? candidate : cheapest;
    }
    return cheapest;
}
