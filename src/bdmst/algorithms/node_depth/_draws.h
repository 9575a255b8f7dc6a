/* The random numbers of the EA's next steps, drawn eight steps at a time with AVX-512.
 *
 * The generator's state is a counter and a step takes five draws, so each vector lane can work
 * out a step of its own. The result equals that of `draw_in_order` in _weight_filter.pxd, bit for
 * bit. That function is used where `has_lanes` is false. */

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

#define WIDE __attribute__((target("avx512f")))
enum { LANES = 8, DRAWS_PER_STEP = 5 };
typedef uint64_t Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef int IntLanes __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

static const uint64_t INCREMENT = 0xA0761D6478BD642FULL, MIXER = 0xE7037ED1A0B428DBULL;

WIDE static inline Lanes product_of_low_halves(Lanes first, Lanes second)
{
    return (Lanes)_mm512_mul_epu32((__m512i)first, (__m512i)second);
}

/* Do in each lane what `next_bits` of _random.pxd does. AVX-512 has no 128-bit product, so it is
 * put together from four products of halves. */
WIDE static inline Lanes next_lanes(Lanes *state)
{
    Lanes first = *state += INCREMENT, second = first ^ MIXER;
    Lanes low = product_of_low_halves(first, second);
    Lanes carried = product_of_low_halves(first >> 32, second) + (low >> 32);
    Lanes middle = product_of_low_halves(first, second >> 32) + (carried & UINT32_MAX);
    Lanes high = product_of_low_halves(first >> 32, second >> 32) + (carried >> 32);
    return (high + (middle >> 32)) ^ (middle << 32 | (low & UINT32_MAX));
}

/* Do in each lane what `scaled` of _random.pxd does. */
WIDE static inline Lanes scaled_lanes(Lanes bits, Lanes bound)
{
    Lanes carried = product_of_low_halves(bits, bound) >> 32;
    return (product_of_low_halves(bits >> 32, bound) + carried) >> 32;
}

/* Draw the random numbers of BATCH steps, and advance the generator's state past them. */
WIDE static void draw_in_lanes(Draws *draws, int n, double cao_share, uint64_t *state)
{
    const uint64_t step = DRAWS_PER_STEP * INCREMENT;
    const uint64_t cao_limit = (uint64_t)__builtin_ceil(cao_share * 0x1p53);
    const Lanes non_roots = (Lanes){0} + (uint64_t)(n - 1);
    Lanes states = *state + (Lanes){0, 1, 2, 3, 4, 5, 6, 7} * step;
    for (int i = 0; i < BATCH; i += LANES) {
        *(Lanes *)&draws->rank_bits[i] = next_lanes(&states);
        Lanes is_cao = (Lanes)(next_lanes(&states) >> 11 < cao_limit);
        Lanes pruned = 1 + scaled_lanes(next_lanes(&states), non_roots);
        *(IntLanes *)&draws->pruned[i] = (IntLanes)_mm512_cvtepi64_epi32((__m512i)pruned);
        *(Lanes *)&draws->root_bits[i] = next_lanes(&states) & is_cao;
        *(Lanes *)&draws->anchor_bits[i] = next_lanes(&states);
        states += (LANES - 1) * step;
    }
    *state += BATCH * step;
}

static int has_lanes(void) { return __builtin_cpu_supports("avx512f"); }
#else
static void draw_in_lanes(Draws *draws, int n, double cao_share, uint64_t *state) {}
static int has_lanes(void) { return 0; }
#endif
