# The random choice of a mutation by PAO or CAO. _operators.pyx carries the mutation out.

from libc.stdint cimport uint64_t

from bdmst._random cimport Random, below, next_bits, scaled, uniform
from bdmst.encoding._genotype cimport Genotype


cdef extern from "bdmst/encoding/_copy.h" nogil:
    void copy_in_chunks(char* target, const char* source, size_t size)


cdef struct Move:
    # These are the positions in the genotype of the paper's pruned node p, new root r and adjacent
    # node a (`anchor`), and the size of p's subtree. PAO is the case r == p.
    int pruned
    int new_root
    int anchor
    int size


cdef struct MoveNumbers:
    # The random numbers of a move do not depend on the tree, so they can be drawn ahead.
    # For PAO, root_bits is 0.
    int pruned
    uint64_t root_bits
    uint64_t anchor_bits


cdef inline MoveNumbers draw_move_numbers(int n, double cao_share, Random* random) noexcept nogil:
    """Draw the random numbers of a move, which is CAO with the chance `cao_share`, else PAO."""
    cdef MoveNumbers numbers
    cdef uint64_t is_cao = uniform(random) < cao_share
    numbers.pruned = 1 + below(random, n - 1)
    # This and `move_of` multiply instead of branching, as the processor cannot predict the outcome.
    numbers.root_bits = is_cao * next_bits(random)
    numbers.anchor_bits = next_bits(random)
    return numbers


cdef inline Move move_of(const Genotype* tree, const MoveNumbers* numbers) noexcept nogil:
    """Return the move that the random numbers select in `tree`.

    p is uniform over the nodes but the root, r over p's subtree for CAO, and a over the nodes
    outside that subtree.
    """
    cdef Move move
    move.pruned = numbers.pruned
    move.size = tree.sizes[move.pruned]
    move.new_root = move.pruned + scaled(numbers.root_bits, move.size)
    move.anchor = scaled(numbers.anchor_bits, tree.n - move.size)
    move.anchor += move.size * <int>(move.anchor >= move.pruned)
    return move


cdef inline Move draw_move(const Genotype* tree, double cao_share, Random* random) noexcept nogil:
    """Draw a random move for `tree`, whose sizes must be counted."""
    cdef MoveNumbers numbers = draw_move_numbers(tree.n, cao_share, random)
    return move_of(tree, &numbers)


cdef inline int shifted(const Move* move, int position) noexcept nogil:
    """Return the position in the child of a node that lies outside the moved subtree."""
    return (
        position
        - move.size * <int>(position > move.pruned)
        + move.size * <int>(position > move.anchor)
    )


cdef inline char* copy_span(
    void* target, const void* source, size_t width, int start, int stop
) noexcept nogil:
    """Copy the items from `start` to `stop` - 1, and return their end in the target."""
    copy_in_chunks(<char*>target, <const char*>source + start * width, (stop - start) * width)
    return <char*>target + (stop - start) * width


cdef inline int parent_position(const Genotype* tree, int position) noexcept nogil:
    cdef int depth = tree.depths[position]
    while tree.depths[position] >= depth:
        position -= 1
    return position


cdef void lift_subtree(const Genotype* tree, const Move* move, Genotype* subtree) noexcept nogil
cdef void splice(
    void* child, const void* parent, const void* subtree, size_t width, int n, const Move* move
) noexcept nogil
cdef void graft(
    const Genotype* parent, const Move* move, const Genotype* subtree, Genotype* child
) noexcept nogil
