# A filter that rejects the children of _lazy.pyx by their weight alone, a batch at a time.
#
# Weighing one child is a long chain of dependent loads, of which several miss the first-level
# cache. Split into short loops over a batch, the chains of many children overlap in the processor.

from libc.stdint cimport int64_t, uint64_t

from bdmst._random cimport Random, next_bits
from bdmst.algorithms.node_depth._evolution cimport (
    Member,
    Problem,
    Proposal,
    Selection,
    edge_cost,
    proposal_of,
    replaced_rank,
    winner_rank,
)
from bdmst.encoding._operators cimport MoveNumbers, Move, move_of, draw_move_numbers
from bdmst.problem._weights cimport PLANE, squared_plane_distance


cdef extern from "bdmst/algorithms/node_depth/_draws.h" nogil:
    enum:
        BATCH

    ctypedef struct Draws:
        uint64_t rank_bits[BATCH]
        uint64_t root_bits[BATCH]
        uint64_t anchor_bits[BATCH]
        int pruned[BATCH]

    int most_lanes()
    void draw_in_lanes(Draws* draws, int lanes, int n, double cao_share, uint64_t* state)


cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)


cdef enum:
    # Exchanges are looked up for this many steps at once. That work is lost when a child enters
    # the population, so the window is shorter than a batch of random numbers.
    WINDOW = 32


cdef struct Exchange:
    # A child's new edge joins `tail` and `head`. From a cost of `limit` on, the child is too heavy.
    const Member* parent
    const int* tail
    const int* head
    int64_t limit


cdef struct WeightFilter:
    # The run's next steps are draws[taken:drawn], and exchanges[taken:located] are theirs.
    # A struct of zeros is valid, and holds no steps.
    Draws draws
    Exchange exchanges[BATCH]
    int taken
    int located
    int drawn
    # The random numbers of so many steps are drawn at once.
    int lanes


cdef inline void draw_in_order(
    Draws* draws, int n, double cao_share, Random* random
) noexcept nogil:
    """Draw the random numbers of BATCH steps, in the order in which `Evolution.propose` would."""
    # The stores below cannot alias a local copy, so the state can stay in a register.
    cdef Random stream = random[0]
    cdef MoveNumbers numbers
    cdef int step
    for step in range(BATCH):
        draws.rank_bits[step] = next_bits(&stream)
        numbers = draw_move_numbers(n, cao_share, &stream)
        draws.pruned[step] = numbers.pruned
        draws.root_bits[step] = numbers.root_bits
        draws.anchor_bits[step] = numbers.anchor_bits
    random[0] = stream


cdef inline void refill(
    WeightFilter* batch, int n, double cao_share, Random* random
) noexcept nogil:
    """Start a new batch of random numbers."""
    if batch.lanes > 1:
        draw_in_lanes(&batch.draws, batch.lanes, n, cao_share, &random.state)
    else:
        draw_in_order(&batch.draws, n, cao_share, random)
    batch.taken = batch.located = 0
    batch.drawn = BATCH


cdef inline MoveNumbers numbers_at(const Draws* draws, int step) noexcept nogil:
    return MoveNumbers(draws.pruned[step], draws.root_bits[step], draws.anchor_bits[step])


cdef inline void pick_parent(
    WeightFilter* batch, const Selection* selection, int step
) noexcept nogil:
    """Look up a step's parent, and by how much it is lighter than the member to be replaced."""
    cdef int rank = winner_rank(selection, batch.draws.rank_bits[step])
    cdef const Member* parent = selection.ranked[rank]
    cdef const Member* replaced = selection.ranked[replaced_rank(selection, rank)]
    batch.exchanges[step].parent = parent
    batch.exchanges[step].limit = replaced.fitness.weight - parent.fitness.weight
    prefetch(&parent.tree.sizes[batch.draws.pruned[step]])
    prefetch(&parent.costs[batch.draws.pruned[step]])


cdef inline void pick_edges(Exchange* exchange, MoveNumbers numbers) noexcept nogil:
    """Look up the ends of a step's new edge, and add the removed edge's cost to its limit."""
    cdef const Member* parent = exchange.parent
    cdef Move move = move_of(&parent.tree, &numbers)
    exchange.tail = &parent.tree.nodes[move.new_root]
    exchange.head = &parent.tree.nodes[move.anchor]
    exchange.limit += parent.costs[move.pruned]
    prefetch(exchange.tail)
    prefetch(exchange.head)


cdef inline void locate(WeightFilter* batch, Selection selection) noexcept nogil:
    """Look up the exchanges of the next WINDOW steps, or of all that are left in the batch."""
    cdef int step, start = batch.located, stop = min(start + WINDOW, batch.drawn)
    for step in range(start, stop):
        pick_parent(batch, &selection, step)
    for step in range(start, stop):
        pick_edges(&batch.exchanges[step], numbers_at(&batch.draws, step))
    batch.located = stop


cdef inline int skip_long_edges(
    const Exchange* exchanges, const Problem* problem, int start, int stop
) noexcept nogil:
    """Return the first step whose child may be light enough, or else `stop`.

    This is for points in the plane, and compares squared lengths to save the square root.
    """
    # The margin far exceeds the rounding of these few operations, so no light child is skipped.
    cdef double reach, weight_per_unit = (1 + 1e-9) / problem.units_per_weight
    cdef int step
    for step in range(start, stop):
        reach = exchanges[step].limit * weight_per_unit
        if reach * reach >= squared_plane_distance(
            &problem.weights, exchanges[step].tail[0], exchanges[step].head[0]
        ):
            return step
    return stop


cdef inline int first_light(
    const Exchange* exchanges, const Problem* problem, int start, int stop
) noexcept nogil:
    """Return the first step whose child is light enough to enter, or else `stop`."""
    cdef const Exchange* exchange
    cdef int step
    if problem.weights.storage == PLANE:
        start = skip_long_edges(exchanges, problem, start, stop)
    for step in range(start, stop):
        exchange = &exchanges[step]
        if edge_cost(problem, exchange.tail[0], exchange.head[0]) < exchange.limit:
            return step
    return stop


cdef inline long long skip_heavy(
    WeightFilter* batch,
    const Selection* selection,
    const Problem* problem,
    Random* random,
    long long most_steps,
) noexcept nogil:
    """Take steps up to the first whose child is light enough, or `most_steps`, and count them.

    Every member must be feasible, since a child may outweigh an infeasible one and still beat it.
    """
    cdef long long steps = 0
    cdef int light = 0, stop = 0, taken
    while light == stop and steps < most_steps:
        if batch.taken == batch.drawn:
            refill(batch, problem.weights.n, selection.cao_share, random)
        if batch.taken == batch.located:
            locate(batch, selection[0])
        stop = batch.taken + min(most_steps - steps, batch.located - batch.taken)
        light = first_light(batch.exchanges, problem, batch.taken, stop)
        taken = min(light + 1, stop)
        steps += taken - batch.taken
        batch.taken = taken
    return steps


cdef inline Proposal last_proposal(
    const WeightFilter* batch, const Selection* selection
) noexcept nogil:
    """Return the proposal of the last step that `skip_heavy` took."""
    cdef int step = batch.taken - 1
    return proposal_of(selection, batch.draws.rank_bits[step], numbers_at(&batch.draws, step))


cdef inline void forget_exchanges(WeightFilter* batch) noexcept nogil:
    """Discard the exchanges that were looked up ahead. Call this when the population changes."""
    batch.located = batch.taken
