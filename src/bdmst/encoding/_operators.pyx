"""The mutations PAO (Preserve Ancestor Operator) and CAO (Change Ancestor Operator).

This is section 2.3 of de Lima, Rothlauf and Delbem (GECCO 2008). Both prune the subtree of a node p
and attach it to a node a outside it. PAO (section 2.3.1) keeps p as the subtree's root, and CAO
(section 2.3.2) first roots it at one of its nodes, r. So PAO is CAO with r = p, and one
implementation serves both: `lift_subtree` is CAO's step 2, and `graft` its step 3.
"""

from bdmst._memory cimport Arena
from bdmst.encoding._genotype cimport as_arrays, copied_genotype, new_genotype


cdef inline void append(
    Genotype* subtree, const Genotype* tree, int start, int stop, int depth_change
) noexcept nogil:
    """Append the positions `start` to `stop` - 1 of `tree` to `subtree`, with changed depths."""
    cdef int* nodes = subtree.nodes + subtree.n
    cdef int* depths = subtree.depths + subtree.n
    cdef int i
    for i in range(stop - start):
        nodes[i] = tree.nodes[start + i]
        depths[i] = tree.depths[start + i] + depth_change
    subtree.n += stop - start


cdef void lift_subtree(const Genotype* tree, const Move* move, Genotype* subtree) noexcept nogil:
    """Write the paper's temporary array: p's subtree, rooted at r, with the depths it has below a.

    First comes r's own subtree. Each node on the path from r up to p follows, with what is left of
    its subtree.
    """
    cdef int previous, top = move.new_root
    cdef int depth_change = tree.depths[move.anchor] + 1 - tree.depths[top]
    subtree.n = 0
    append(subtree, tree, top, top + tree.sizes[top], depth_change)
    while top != move.pruned:
        previous, top = top, parent_position(tree, top)
        depth_change += 2
        append(subtree, tree, top, previous, depth_change)
        append(subtree, tree, previous + tree.sizes[previous], top + tree.sizes[top], depth_change)


cdef void splice(
    void* child, const void* parent, const void* subtree, size_t width, int n, const Move* move
) noexcept nogil:
    """Copy an array that is indexed by position, with the pruned span moved to follow the anchor.

    `subtree` holds the new values of that span, and an item has `width` bytes. The copies run past
    their ends, so all three buffers need the padding that an `Arena` gives.
    """
    cdef char* target = <char*>child
    cdef int after_pruned = move.pruned + move.size, after_anchor = move.anchor + 1
    if move.anchor < move.pruned:
        target = copy_span(target, parent, width, 0, after_anchor)
        target = copy_span(target, subtree, width, 0, move.size)
        target = copy_span(target, parent, width, after_anchor, move.pruned)
    else:
        target = copy_span(target, parent, width, 0, move.pruned)
        target = copy_span(target, parent, width, after_pruned, after_anchor)
        target = copy_span(target, subtree, width, 0, move.size)
    copy_span(target, parent, width, max(after_pruned, after_anchor), n)


cdef void graft(
    const Genotype* parent, const Move* move, const Genotype* subtree, Genotype* child
) noexcept nogil:
    """Write the child's nodes and depths, but not its sizes, with the lifted subtree after a."""
    splice(child.nodes, parent.nodes, subtree.nodes, sizeof(int), parent.n, move)
    splice(child.depths, parent.depths, subtree.depths, sizeof(int), parent.n, move)


def mutated(nodes, depths, int pruned, int new_root, int anchor):
    """Return the nodes and depths after one move, which is given by positions and must be valid."""
    cdef Arena arena = Arena()
    cdef Genotype parent = copied_genotype(arena, nodes, depths)
    cdef Genotype subtree = new_genotype(arena, parent.n)
    cdef Genotype child = new_genotype(arena, parent.n)
    cdef Move move = Move(pruned, new_root, anchor, parent.sizes[pruned])
    lift_subtree(&parent, &move, &subtree)
    graft(&parent, &move, &subtree, &child)
    return as_arrays(&child)
