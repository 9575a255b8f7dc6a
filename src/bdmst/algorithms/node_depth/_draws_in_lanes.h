/* The vector code of _draws.h, which includes it once for each instruction set.
 *
 * The includer defines LANES, the instruction set's name TARGET, NAMED(name) to make names unique,
 * and LOW_PRODUCT, the intrinsic that multiplies the low halves of 64-bit lanes. */

#define WIDE __attribute__((target(TARGET)))
#define Lanes NAMED(Lanes)
#define PRODUCT(first, second) (Lanes)LOW_PRODUCT((NAMED(Signed))(first), (NAMED(Signed))(second))

typedef uint64_t Lanes __attribute__((vector_size(8 * LANES), aligned(8), may_alias));
typedef long long NAMED(Signed) __attribute__((vector_size(8 * LANES)));
typedef int NAMED(Ints) __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

/* Do in each lane what `next_bits` of _random.pxd does. No vector instruction gives a 128-bit
 * product, so it is put together from four products of halves. */
WIDE static inline Lanes NAMED(next)(Lanes *state)
{
    Lanes first = *state += INCREMENT, second = first ^ MIXER;
    Lanes low = PRODUCT(first, second);
    Lanes carried = PRODUCT(first >> 32, second) + (low >> 32);
    Lanes middle = PRODUCT(first, second >> 32) + (carried & UINT32_MAX);
    Lanes high = PRODUCT(first >> 32, second >> 32) + (carried >> 32);
    return (high + (middle >> 32)) ^ (middle << 32 | (low & UINT32_MAX));
}

/* Do in each lane what `scaled` of _random.pxd does. */
WIDE static inline Lanes NAMED(scaled)(Lanes bits, Lanes bound)
{
    return (PRODUCT(bits >> 32, bound) + (PRODUCT(bits, bound) >> 32)) >> 32;
}

/* Draw the random numbers of BATCH steps, and advance the generator's state past them. */
WIDE static void NAMED(draw)(Draws *draws, int n, double cao_share, uint64_t *state)
{
    const uint64_t step = DRAWS_PER_STEP * INCREMENT;
    const long long cao_limit = (long long)__builtin_ceil(cao_share * 0x1p53);
    const Lanes non_roots = (Lanes){0} + (uint64_t)(n - 1);
    Lanes states;
    for (int lane = 0; lane < LANES; lane++)
        states[lane] = *state + lane * step;
    for (int i = 0; i < BATCH; i += LANES) {
        *(Lanes *)&draws->rank_bits[i] = NAMED(next)(&states);
        Lanes is_cao = (Lanes)((NAMED(Signed))(NAMED(next)(&states) >> 11) < cao_limit);
        Lanes pruned = 1 + NAMED(scaled)(NAMED(next)(&states), non_roots);
        *(NAMED(Ints) *)&draws->pruned[i] = __builtin_convertvector(pruned, NAMED(Ints));
        *(Lanes *)&draws->root_bits[i] = NAMED(next)(&states) & is_cao;
        *(Lanes *)&draws->anchor_bits[i] = NAMED(next)(&states);
        states += (LANES - 1) * step;
    }
    *state += BATCH * step;
}

#undef WIDE
#undef Lanes
#undef PRODUCT
#undef LANES
#undef TARGET
#undef NAMED
#undef LOW_PRODUCT
