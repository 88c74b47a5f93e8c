"""Beam search from both ends of the sequence inwards, for a shop in which no machine may pause.

A node has its first and last jobs placed, which fixes a least lag in each lane (see `lanes`). Its
*slack* on a side is how long the next job there may take without pushing that lag up. Each level
places one more job, at the front and the back in turn. Nodes are ranked by

    what the placed jobs cost + the prospects of the waiting jobs + multipliers x slacks
    + stiffness x (shortfalls of slack below a comfortable one)²

which is the exact cost once no job waits, but for a constant and for pricing the last machine's
start linearly. One vector scores sixteen children of a node.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.compiling import inlined, kernel
from pymoo_nipfsp.kernels.costs import sloped_cost
from pymoo_nipfsp.kernels.reductions import bits_of, lowest_bit, max_of, min_of, sum_of
from pymoo_nipfsp.kernels.vectors import FLOATS, copies, load, store, where
from pymoo_nipfsp.kernels.workspace import MOVE_LIMIT, MOVES

FRONT, BACK = range(2)
TIME, GAIN = range(2)
DUE, LATE, EARLY, LAST_TIME, DRIFT = range(5)
PAID = 2
LEVEL, SIZE, SCANNED, FILLED = range(4)
WAITING = -1
_COUPLING = 0.5
"""How much of a shortfall counts in the next lane too: no job can ease a whole run of lanes."""
EMPTY = np.float32(np.inf)


class Guide(NamedTuple):
    """What ranks nodes. Seen from the back, a lane's machines trade places and its gain is negated.

    Attributes:
        by_job: By side and job, the TIME and the GAIN in each lane.
        by_block: The same by side, block of jobs and lane.
        terms: Each job's DUE date after the last machine's start, LATE and EARLY slope,
            LAST_TIME, and DRIFT, which is the sum of its gains.
        multipliers: By level and side, what a unit of slack costs in each lane.
        comforts: By level and side, the comfortable slack in each lane.
        paces: By level and side, what a unit of the node's clock costs the waiting jobs.
        prospects: By ring and job, its least cost at the positions that are still free.
        rings: Each level's ring.
        keys: By side and job, a random number that identical jobs share.
        stiffness: The factor of the squared shortfalls.
    """

    by_job: NDArray[np.float32]
    by_block: NDArray[np.float32]
    terms: NDArray[np.float32]
    multipliers: NDArray[np.float32]
    comforts: NDArray[np.float32]
    paces: NDArray[np.float32]
    prospects: NDArray[np.float32]
    rings: NDArray[np.int64]
    keys: NDArray[np.int64]
    stiffness: float


class Nodes(NamedTuple):
    """The nodes of even levels fill the first half of each table, and those of odd ones the second.

    Attributes:
        slacks: By node, side and lane.
        places: By node and job, its position or WAITING.
        sums: By node, the last machine's clock on either side, and what the placed jobs PAID.
        keys: By node, the sum of the placed jobs' keys.
        scores: A hash table of the next level's candidates. Those with the same jobs on each
            side share a slot, and a slot keeps its best.
        children: By slot, the candidate's parent and job.
        shortfalls: Room for one node's comforts less its slacks.
        offers: Room for one vector of scores.
        cutoff: One score, from which on candidates are turned away.
        counters: The LEVEL, its SIZE, how many of its nodes are SCANNED, and the slots FILLED.
    """

    slacks: NDArray[np.float32]
    places: NDArray[np.float32]
    sums: NDArray[np.float32]
    keys: NDArray[np.int64]
    scores: NDArray[np.float32]
    children: NDArray[np.int32]
    shortfalls: NDArray[np.float32]
    offers: NDArray[np.float32]
    cutoff: NDArray[np.float32]
    counters: NDArray[np.int64]


def extend(guide: Guide, nodes: Nodes, width: int, budget: NDArray, stop: NDArray) -> None:
    """Keep up to `width` nodes per level, until no job waits or the search is halted."""
    jobs, counters, half = len(guide.rings), nodes.counters, len(nodes.keys) // 2
    while (counters[LEVEL] < jobs) & (budget[MOVES] < budget[MOVE_LIMIT]) & (stop[0] == 0):
        level = counters[LEVEL]
        _offer_children(guide, nodes, level, (level & 1) * half + counters[SCANNED])
        budget[MOVES] += jobs - level
        counters[SCANNED] += 1
        is_last = counters[SCANNED] >= counters[SIZE]
        if counters[FILLED] > where(is_last, width, width + width // 2):
            counters[FILLED], nodes.cutoff[0] = _thin(nodes.scores, width)
        if is_last:
            counters[SIZE] = _fill_next_level(guide, nodes, level, width)
            counters[LEVEL], counters[SCANNED], counters[FILLED] = level + 1, 0, 0
            nodes.cutoff[0] = EMPTY


@inlined
def _offer_children(guide: Guide, nodes: Nodes, level: int, parent: int) -> None:
    side, ring, scores = level & 1, guide.rings[level], nodes.scores
    for each in range(2):
        for at in range(0, nodes.slacks.shape[2], FLOATS):
            comfort = load(guide.comforts, (level, each, at))
            store(nodes.shortfalls, (each, at), comfort - load(nodes.slacks, (parent, each, at)))
    prospects = copies(scores, 0)
    for at in range(0, nodes.places.shape[1], FLOATS):
        waits = load(nodes.places, (parent, at)) == WAITING
        prospects += where(waits, load(guide.prospects, (ring, at)), 0)
    base = nodes.sums[parent, PAID] + sum_of(prospects)
    base += guide.paces[level, FRONT] * nodes.sums[parent, FRONT]
    base += guide.paces[level, BACK] * nodes.sums[parent, BACK]

    for at in range(0, nodes.places.shape[1], FLOATS):
        flags = bits_of(load(nodes.places, (parent, at)) == WAITING)
        if flags:
            score = _job_costs(guide, level, nodes.sums[parent, side], at) + base
            score += _lane_costs(guide, nodes, level, parent, at // FLOATS)
            score -= load(guide.prospects, (ring, at))
            store(nodes.offers, 0, score)
            flags &= bits_of(score < nodes.cutoff[0])
        while flags:
            offset = lowest_bit(flags)
            flags &= flags - 1
            slot = (nodes.keys[parent] + guide.keys[side, at + offset]) & (len(scores) - 1)
            if nodes.offers[offset] < scores[slot]:
                nodes.counters[FILLED] += scores[slot] == EMPTY
                scores[slot] = nodes.offers[offset]
                nodes.children[slot, 0], nodes.children[slot, 1] = parent, at + offset


@inlined
def _job_costs(guide: Guide, level: int, clock: float, at: int) -> Any:
    """What each of a block of jobs would pay at this level, and add to the waiting jobs' costs."""
    side, terms = level & 1, guide.terms
    last_time = load(terms, (LAST_TIME, at))
    lateness = last_time * (1 - side) + clock - load(terms, (DUE, at))
    cost = sloped_cost(lateness, load(terms, (LATE, at)), load(terms, (EARLY, at)))
    cost += load(terms, (DRIFT, at)) * (1 - side)
    return cost + last_time * (1 - 2 * side) * guide.paces[level, side]


@inlined
def _lane_costs(guide: Guide, nodes: Nodes, level: int, parent: int, block: int) -> Any:
    """The score of the slacks that each of a block of jobs would leave, less a constant."""
    side, jobs = level & 1, guide.by_block
    blocks, lanes = jobs.shape[1], jobs.shape[2]
    rows = 2 * lanes * (side * blocks + block)
    own_price = other_price = own_squares = other_squares = copies(jobs, 0)
    own_run = other_run = copies(jobs, 0)
    for lane in range(lanes):
        push = max(load(jobs, rows + 2 * lane + TIME) - nodes.slacks[parent, side, lane], 0)
        own = load(jobs, rows + 2 * lane + GAIN) + nodes.shortfalls[side, lane] - push
        other = nodes.shortfalls[1 - side, lane] - push
        own_price += own * guide.multipliers[level, side, lane]
        other_price += other * guide.multipliers[level, 1 - side, lane]
        own_run = own_run * _COUPLING + max(own, 0)
        other_run = other_run * _COUPLING + max(other, 0)
        own_squares += own_run * own_run
        other_squares += other_run * other_run
    return (own_squares + other_squares) * guide.stiffness - own_price - other_price


@kernel
def _thin(scores: NDArray, width: int) -> tuple[int, float]:
    """Empty all slots but about the best `width`. Return how many stay, and the cutoff."""
    lowest, highest = copies(scores, EMPTY), copies(scores, -EMPTY)
    for row in range(len(scores) // FLOATS):
        some = load(scores, row)
        lowest, highest = min(lowest, some), max(highest, where(some < EMPTY, some, -EMPTY))
    cutoff, too_high, kept = min_of(lowest), max_of(highest), 1
    # Bisection on whole vectors beats sorting. Equal scores may leave more than `width`.
    for _ in range(20):
        middle, under = np.float32((cutoff + too_high) / 2), copies(scores, 0)
        for row in range(len(scores) // FLOATS):
            under += where(load(scores, row) <= middle, copies(scores, 1), 0)
        count = int(sum_of(under))
        if count > width:
            too_high = middle
        else:
            cutoff, kept = middle, count
        if 16 * kept >= 15 * width:
            break
    for row in range(len(scores) // FLOATS):
        store(scores, row, where(load(scores, row) <= cutoff, load(scores, row), EMPTY))
    return kept, cutoff


@inlined
def _fill_next_level(guide: Guide, nodes: Nodes, level: int, width: int) -> int:
    """Turn the candidates into nodes, and return how many they are."""
    first, size = (1 - (level & 1)) * (len(nodes.keys) // 2), 0
    for row in range(len(nodes.scores) // FLOATS):
        flags = bits_of(load(nodes.scores, row) < EMPTY)
        store(nodes.scores, row, EMPTY)
        while (flags != 0) & (size < width):
            slot = row * FLOATS + lowest_bit(flags)
            flags &= flags - 1
            parent, job = nodes.children[slot, 0], nodes.children[slot, 1]
            _place(guide, nodes, level, parent, job, first + size)
            size += 1
    return size


@inlined
def _place(guide: Guide, nodes: Nodes, level: int, parent: int, job: int, child: int) -> None:
    side, terms, slacks, sums = level & 1, guide.terms, nodes.slacks, nodes.sums
    for at in range(0, slacks.shape[2], FLOATS):
        own = load(slacks, (parent, side, at))
        push = max(load(guide.by_job, (side, job, TIME, at)) - own, 0)
        store(slacks, (child, side, at), own + push - load(guide.by_job, (side, job, GAIN, at)))
        store(slacks, (child, 1 - side, at), load(slacks, (parent, 1 - side, at)) + push)
    for at in range(0, nodes.places.shape[1], FLOATS):
        store(nodes.places, (child, at), load(nodes.places, (parent, at)))
    nodes.places[child, job] = where(side == FRONT, level >> 1, len(guide.rings) - 1 - (level >> 1))
    nodes.keys[child] = nodes.keys[parent] + guide.keys[side, job]
    clock, last_time = sums[parent, side], terms[LAST_TIME, job]
    lateness = clock + last_time * (1 - side) - terms[DUE, job]
    cost = lateness * terms[where(lateness > 0, LATE, EARLY), job]
    sums[child, PAID] = sums[parent, PAID] + cost + terms[DRIFT, job] * (1 - side)
    sums[child, side] = clock + last_time * (1 - 2 * side)
    sums[child, 1 - side] = sums[parent, 1 - side]
