/* Loops over all terminals at once, for one arc. Their number is a multiple of LANES. */

#include "bdmst/_by_processor.h"

enum { LANES = 16, NEWTON_STEPS = 8 };

/* Sums are kept by lane and added up in a fixed order, so every processor gives the same. */
#define EACH_TERMINAL \
    for (int first = 0; first < count; first += LANES) \
        _Pragma("GCC unroll 1") for (int lane = 0, t = first; lane < LANES; lane++, t++)

static inline float positive(float value) { return value > 0 ? value : 0; }

static inline float total_of(const float *sums)
{
    typedef float Four __attribute__((vector_size(16), aligned(4), may_alias));
    const Four *parts = (const Four *)sums;
    Four total = (parts[0] + parts[2]) + (parts[1] + parts[3]);
    return (total[0] + total[2]) + (total[1] + total[3]);
}

static inline float sum_of_drops(const float *restrict tail, const float *restrict head, int count)
{
    float sums[LANES] = {0};
    EACH_TERMINAL sums[lane] += positive(tail[t] - head[t]);
    return total_of(sums);
}

/* What the terminals pay for an arc: the sum of the drops in their potentials along it. */
BY_PROCESSOR static float charge_on(const float *tail, const float *head, int count)
{
    return sum_of_drops(tail, head, count);
}

/* The level above which the wishes add up to `price`, or 0 if they never do. Newton's method
   lands below it from either side, and then climbs. */
static inline float level_for(const float *restrict wishes, int count, float price, float level)
{
    for (int step = 0; step < NEWTON_STEPS; step++) {
        float sums[LANES] = {0}, counts[LANES] = {0};
        EACH_TERMINAL {
            sums[lane] += positive(wishes[t] - level);
            counts[lane] += wishes[t] > level ? 1.0f : 0.0f;
        }
        float excess = total_of(sums) - price, above = total_of(counts);
        float next = above > 0 ? positive(level + excess / above) : 0;
        if (next == level || (excess < 1e-5f * price && excess > -1e-5f * price))
            return next;
        level = next;
    }
    return level;
}

/* Give an arc its best flows while all others keep theirs. Returns the largest. */
BY_PROCESSOR static float rebalance(
    float *restrict tail, float *restrict head, float *restrict flows, float *restrict wishes,
    int count, float cost, float level)
{
    EACH_TERMINAL wishes[t] = flows[t] + 0.5f * (tail[t] - head[t]);
    level = cost > 0 ? level_for(wishes, count, 0.5f * cost, level) : 1e30f;
    EACH_TERMINAL {
        float flow = positive(wishes[t] < level ? wishes[t] : level), change = flow - flows[t];
        flows[t] = flow;
        tail[t] -= change;
        head[t] += change;
    }
    return level;
}

/* The prices become the potentials, which keep their lead. */
BY_PROCESSOR static void move_prices(float *restrict prices, float *restrict potentials, int count)
{
    EACH_TERMINAL {
        float lead = potentials[t] - prices[t];
        prices[t] = potentials[t];
        potentials[t] += lead;
    }
}
