/* The random numbers of the EA's next steps, drawn eight steps at a time with AVX-512, or four
 * with AVX2.
 *
 * The generator's state is a counter and a step takes five draws, so each vector lane can work
 * out a step of its own. The result equals that of `draw_in_order` in _weight_filter.pxd, bit for
 * bit. That function is used where `most_lanes` is 1. */

#include <stdint.h>

enum { BATCH = 256 };

typedef struct {
    uint64_t rank_bits[BATCH];
    uint64_t root_bits[BATCH];
    uint64_t anchor_bits[BATCH];
    int pruned[BATCH];
} Draws;

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

enum { DRAWS_PER_STEP = 5 };
static const uint64_t INCREMENT = 0xA0761D6478BD642FULL, MIXER = 0xE7037ED1A0B428DBULL;

#define LANES 8
#define TARGET "avx512f"
#define NAMED(name) name##_in_8
#define LOW_PRODUCT _mm512_mul_epu32
#include "bdmst/algorithms/node_depth/_draws_in_lanes.h"

#define LANES 4
#define TARGET "avx2"
#define NAMED(name) name##_in_4
#define LOW_PRODUCT _mm256_mul_epu32
#include "bdmst/algorithms/node_depth/_draws_in_lanes.h"

/* Draw a batch in 8 or 4 lanes, which must be no more than `most_lanes`. */
static void draw_in_lanes(Draws *draws, int lanes, int n, double cao_share, uint64_t *state)
{
    (lanes == 8 ? draw_in_8 : draw_in_4)(draws, n, cao_share, state);
}

static int most_lanes(void)
{
    return __builtin_cpu_supports("avx512f") ? 8 : __builtin_cpu_supports("avx2") ? 4 : 1;
}
#else
static void draw_in_lanes(Draws *draws, int lanes, int n, double cao_share, uint64_t *state) {}
static int most_lanes(void) { return 1; }
#endif
