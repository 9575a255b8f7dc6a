/* Loops over one row of the layered graph. */

#include "bdmst/_by_processor.h"

BY_PROCESSOR static void relax_row(
    double *restrict tails, const double *restrict costs, double head, int n)
{
    for (int i = 0; i < n; i++) {
        double through = head + costs[i];
        tails[i] = through < tails[i] ? through : tails[i];
    }
}

BY_PROCESSOR static void charge_row(
    double *restrict costs, const double *restrict tails, double head, int n)
{
    for (int i = 0; i < n; i++)
        costs[i] -= (tails[i] > head ? tails[i] : head) - head;
}

/* All values are whole numbers below 2^53, so the order of the sum does not matter. */
BY_PROCESSOR static double sum_of_minima(const double *first, const double *second, int n)
{
    enum { LANES = 16 };
    double sums[LANES] = {0}, total = 0;
    int i = 0;
    for (; i + LANES <= n; i += LANES)
        for (int lane = 0; lane < LANES; lane++)
            sums[lane] += first[i + lane] < second[i + lane] ? first[i + lane] : second[i + lane];
    for (; i < n; i++)
        total += first[i] < second[i] ? first[i] : second[i];
    for (int lane = 0; lane < LANES; lane++)
        total += sums[lane];
    return total;
}
