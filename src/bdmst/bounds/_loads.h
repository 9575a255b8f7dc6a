/* The load of an arc, and the loop over all terminals that the flow relaxation also uses.
   A row holds one number for each terminal, and its length `count` is a multiple of LANES. */

#pragma once

#include "bdmst/_by_processor.h"

enum { LANES = 16 };

/* Sums are kept by lane and added up in a fixed order, so every processor gives the same.
   The margin in reduced_cost_fixing.reduced_costs counts the roundings of this order. */
#define EACH_TERMINAL \
    for (int first = 0; first < count; first += LANES) \
        _Pragma("GCC unroll 1") for (int lane = 0, t = first; lane < LANES; lane++, t++)

static inline float positive(float value) { return value > 0 ? value : 0; }

/* Add up the LANES sums as a balanced tree of four levels. */
static inline float total_of(const float *sums)
{
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    const Four *quarters = (const Four *)sums;
    Four total = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    return (total[0] + total[2]) + (total[1] + total[3]);
}

static inline float sum_of_drops(const float *restrict tail, const float *restrict head, int count)
{
    float sums[LANES] = {0};
    EACH_TERMINAL sums[lane] += positive(tail[t] - head[t]);
    return total_of(sums);
}

/* Return an arc's load: the sum over the terminals of how far their dual values drop along it. */
BY_PROCESSOR static float arc_load(const float *tail, const float *head, int count)
{
    return sum_of_drops(tail, head, count);
}
