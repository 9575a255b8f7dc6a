from libc.stdint cimport uint64_t

from bdmst._random cimport Random, below, next_bits, scaled, uniform
from bdmst.encoding._genotype cimport Genotype


cdef struct Move:
    # Positions of the paper's p, r and a, and the size of p's subtree. PAO is the case r == p.
    int pruned
    int new_root
    int anchor
    int size


cdef struct Dice:
    # The chance in a move. It does not depend on the tree, so it can be drawn ahead.
    int pruned
    uint64_t root_bits
    uint64_t anchor_bits


cdef inline Dice roll_dice(int n, double cao_share, Random* random) noexcept nogil:
    cdef Dice dice
    cdef uint64_t is_cao = uniform(random) < cao_share
    dice.pruned = 1 + below(random, n - 1)
    # Multiplying instead of branching, here and below: these coin flips cannot be predicted.
    dice.root_bits = is_cao * next_bits(random)
    dice.anchor_bits = next_bits(random)
    return dice


cdef inline Move move_of(const Genotype* tree, const Dice* dice) noexcept nogil:
    """p is uniform over the non-roots, r over p's subtree, and a over the rest."""
    cdef Move move
    move.pruned = dice.pruned
    move.size = tree.sizes[move.pruned]
    move.new_root = move.pruned + scaled(dice.root_bits, move.size)
    move.anchor = scaled(dice.anchor_bits, tree.n - move.size)
    move.anchor += move.size * <int>(move.anchor >= move.pruned)
    return move


cdef inline Move draw_move(const Genotype* tree, double cao_share, Random* random) noexcept nogil:
    cdef Dice dice = roll_dice(tree.n, cao_share, random)
    return move_of(tree, &dice)


cdef inline int shifted(const Move* move, int position) noexcept nogil:
    """Where the child holds a position that lies outside the moved subtree."""
    return (
        position
        - move.size * <int>(position > move.pruned)
        + move.size * <int>(position > move.anchor)
    )


cdef void lift_subtree(const Genotype* tree, const Move* move, Genotype* subtree) noexcept nogil
cdef void splice(
    void* child, const void* parent, const void* subtree, size_t width, int n, const Move* move
) noexcept nogil
cdef void graft(
    const Genotype* parent, const Move* move, const Genotype* subtree, Genotype* child
) noexcept nogil
