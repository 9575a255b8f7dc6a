# Rejects children by weight alone, many at a time.
#
# One child is a long chain of dependent loads, of which several miss the first cache. Split into
# short loops over a batch, the chains of many children overlap in the processor.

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
from bdmst.encoding._operators cimport Dice, Move, move_of, roll_dice
from bdmst.problem._weights cimport PLANE, squared_plane_distance


cdef extern from "bdmst/algorithms/node_depth/_draws.h" nogil:
    enum:
        BATCH

    ctypedef struct Draws:
        uint64_t rank_bits[BATCH]
        uint64_t root_bits[BATCH]
        uint64_t anchor_bits[BATCH]
        int pruned[BATCH]

    bint has_lanes()
    void draw_in_lanes(Draws* draws, int n, double cao_share, uint64_t* state)


cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)


cdef enum:
    # Looking ahead is wasted once a child enters, so it reaches less far than drawing does.
    WINDOW = 32


cdef struct Exchange:
    # The ends of a child's new edge, and the cost at which that makes the child too heavy.
    const Member* parent
    const int* tail
    const int* head
    int64_t limit


cdef struct Screen:
    # The run's next steps are draws[taken:drawn], and exchanges[taken:located] are theirs.
    # All zeros is a valid, empty screen.
    Draws draws
    Exchange exchanges[BATCH]
    int taken
    int located
    int drawn
    bint uses_lanes


cdef inline void draw_in_order(
    Draws* draws, int n, double cao_share, Random* random
) noexcept nogil:
    cdef Random stream = random[0]  # a copy, which the stores below cannot change
    cdef Dice dice
    cdef int step
    for step in range(BATCH):
        draws.rank_bits[step] = next_bits(&stream)
        dice = roll_dice(n, cao_share, &stream)
        draws.pruned[step] = dice.pruned
        draws.root_bits[step] = dice.root_bits
        draws.anchor_bits[step] = dice.anchor_bits
    random[0] = stream


cdef inline void refill(Screen* screen, int n, double cao_share, Random* random) noexcept nogil:
    if screen.uses_lanes:
        draw_in_lanes(&screen.draws, n, cao_share, &random.state)
    else:
        draw_in_order(&screen.draws, n, cao_share, random)
    screen.taken = screen.located = 0
    screen.drawn = BATCH


cdef inline Dice dice_at(const Draws* draws, int step) noexcept nogil:
    return Dice(draws.pruned[step], draws.root_bits[step], draws.anchor_bits[step])


cdef inline void pick_parent(Screen* screen, const Selection* selection, int step) noexcept nogil:
    cdef int rank = winner_rank(selection, screen.draws.rank_bits[step])
    cdef const Member* parent = selection.ranked[rank]
    cdef const Member* rival = selection.ranked[replaced_rank(selection, rank)]
    screen.exchanges[step].parent = parent
    screen.exchanges[step].limit = rival.fitness.weight - parent.fitness.weight
    prefetch(&parent.tree.sizes[screen.draws.pruned[step]])
    prefetch(&parent.costs[screen.draws.pruned[step]])


cdef inline void pick_edges(Exchange* exchange, Dice dice) noexcept nogil:
    cdef const Member* parent = exchange.parent
    cdef Move move = move_of(&parent.tree, &dice)
    exchange.tail = &parent.tree.nodes[move.new_root]
    exchange.head = &parent.tree.nodes[move.anchor]
    exchange.limit += parent.costs[move.pruned]
    prefetch(exchange.tail)
    prefetch(exchange.head)


cdef inline void locate(Screen* screen, Selection selection) noexcept nogil:
    cdef int step, start = screen.located, stop = min(start + WINDOW, screen.drawn)
    for step in range(start, stop):
        pick_parent(screen, &selection, step)
    for step in range(start, stop):
        pick_edges(&screen.exchanges[step], dice_at(&screen.draws, step))
    screen.located = stop


cdef inline int pass_long_edges(
    const Exchange* exchanges, const Problem* problem, int start, int stop
) noexcept nogil:
    """The first step that may be light enough, for points in the plane. It takes no square root."""
    cdef double reach, weight_per_unit = (1 + 1e-9) / problem.units_per_weight  # room to round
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
    """The first step whose child is light enough, or else `stop`."""
    cdef const Exchange* exchange
    cdef int step
    if problem.weights.storage == PLANE:
        start = pass_long_edges(exchanges, problem, start, stop)
    for step in range(start, stop):
        exchange = &exchanges[step]
        if edge_cost(problem, exchange.tail[0], exchange.head[0]) < exchange.limit:
            return step
    return stop


cdef inline long long skip_heavy(
    Screen* screen,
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
        if screen.taken == screen.drawn:
            refill(screen, problem.weights.n, selection.cao_share, random)
        if screen.taken == screen.located:
            locate(screen, selection[0])
        stop = screen.taken + min(most_steps - steps, screen.located - screen.taken)
        light = first_light(screen.exchanges, problem, screen.taken, stop)
        taken = min(light + 1, stop)
        steps += taken - screen.taken
        screen.taken = taken
    return steps


cdef inline Proposal last_proposal(const Screen* screen, const Selection* selection) noexcept nogil:
    cdef int step = screen.taken - 1
    return proposal_of(selection, screen.draws.rank_bits[step], dice_at(&screen.draws, step))


cdef inline void forget_exchanges(Screen* screen) noexcept nogil:
    """Call this whenever the population changes."""
    screen.located = screen.taken
