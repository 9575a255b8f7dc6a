/* The augmented Lagrangian's vectorized loops: minimizing over one arc, and updating one row of
   multipliers. Flows and capacities are multiplied by the penalty parameter. */

#include "bdmst/bounds/_loads.h"

enum { NEWTON_STEPS = 8 };

/* Return the capacity above which the wanted flows add up to `overflow`, or 0 if they never do.
   Newton's method starts at `capacity`, lands below the answer from either side, and climbs.

   Under side constraints, the overflow grows by `slope` for each unit above `capacity`. That is
   only an upper estimate, so more than one step would gain nothing. */
static inline float capacity_for(
    const float *restrict wanted, int count, float overflow, float slope, float capacity)
{
    for (int step = 0; step < NEWTON_STEPS; step++) {
        float sums[LANES] = {0}, counts[LANES] = {0};
        EACH_TERMINAL {
            sums[lane] += positive(wanted[t] - capacity);
            counts[lane] += wanted[t] > capacity ? 1.0f : 0.0f;
        }
        float excess = total_of(sums) - overflow, above = total_of(counts) + slope;
        float next = above > 0 ? positive(capacity + excess / above) : 0;
        int is_close = excess < 1e-5f * overflow && excess > -1e-5f * overflow;
        if (next == capacity || is_close || slope > 0)
            return next;
        capacity = next;
    }
    return capacity;
}

/* Minimize over one arc's flows and capacity while all other arcs keep theirs, and return the
   capacity. `tail` and `head` are the multiplier estimates at its ends, and are kept up to date.

   A terminal's wanted flow would make its two estimates equal. Up to a constant, the objective is
   cost * capacity + the sum of (flow - wanted)^2, with 0 <= flow <= capacity. So each flow is its
   wanted one clipped, and the best capacity cuts off cost / 2 in all. With side constraints, the
   cost is that at the present capacity, and grows by `curvature` for each further unit. */
BY_PROCESSOR static float minimize_arc(
    float *restrict tail, float *restrict head, float *restrict flows, float *restrict wanted,
    int count, float cost, float curvature, float capacity)
{
    EACH_TERMINAL wanted[t] = flows[t] + 0.5f * (tail[t] - head[t]);
    capacity = cost > 0 || curvature > 0
        ? capacity_for(wanted, count, 0.5f * cost, 0.5f * curvature, capacity)
        : 1e30f;
    EACH_TERMINAL {
        float flow = positive(wanted[t] < capacity ? wanted[t] : capacity);
        float change = flow - flows[t];
        flows[t] = flow;
        tail[t] -= change;
        head[t] += change;
    }
    return capacity;
}

/* Take the estimates as the new dual values. The flows are unchanged, so the new estimates lie
   above the new dual values by the same residual of flow conservation. */
BY_PROCESSOR static void update_row(float *restrict duals, float *restrict estimates, int count)
{
    EACH_TERMINAL {
        float residual = estimates[t] - duals[t];
        duals[t] = estimates[t];
        estimates[t] += residual;
    }
}
