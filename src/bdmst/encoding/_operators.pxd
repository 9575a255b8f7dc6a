from bdmst._random cimport Random, below, uniform
from bdmst.encoding._genotype cimport Genotype


cdef struct Move:
    # Positions of the paper's p, r and a, and the size of p's subtree. PAO is the case r == p.
    int pruned
    int new_root
    int anchor
    int size


cdef inline Move draw_move(const Genotype* tree, double cao_share, Random* random) noexcept nogil:
    """p is uniform over the non-roots, r over p's subtree, and a over the rest."""
    cdef Move move
    cdef int is_cao = uniform(random) < cao_share
    move.pruned = 1 + below(random, tree.n - 1)
    move.size = tree.sizes[move.pruned]
    # Multiplying instead of branching: these coin flips cannot be predicted.
    move.new_root = move.pruned + is_cao * below(random, move.size)
    move.anchor = below(random, tree.n - move.size)
    move.anchor += move.size * <int>(move.anchor >= move.pruned)
    return move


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
