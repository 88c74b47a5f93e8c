"""The closed segments' lags after each move of one job, a vector of partner positions at a time.

Going outwards from the job's position `a`, a path steps down each lane in one of five zones:

    near side | at a (in a swap, the partner) | the block between | at b (the job) | far side

The two sides are unchanged, so their heads and tails hold. In the block all needs of a lane shift
by one amount, and a running maximum follows the paths through it. An insertion shifts them alike
for every partner and costs O(lanes). In a swap the shift depends on the partner, so paths are
followed apart by the lane in which they enter the block: O(lanes²) for each segment. Towards the
front, heads and tails trade places and the lanes come in reverse.
"""

from typing import Any

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.completions import START
from pymoo_nipfsp.kernels.mixed.segments import (
    FRONT,
    GAIN,
    HEAD,
    NEED,
    TAIL,
    TIME,
    Segments,
    closed_segments,
)
from pymoo_nipfsp.kernels.reductions import running_max, running_max_backwards
from pymoo_nipfsp.kernels.vectors import copies, counting, load, store, where
from pymoo_nipfsp.kernels.workspace import SWAP

# Rows of `paths`, by entering lane. Each lane's running maxima of the vector before follow them.
_ENTERED, _THROUGH, _CARRIED = range(3)


@inlined
def find_delays(shop: Segments, length: int, kind: int, a: int) -> None:
    """Fill `delays` for the moves from `a`."""
    width, own = shop.ends.shape[1], FRONT + a
    for step in range(-1, 2, 2):
        nearest = where(step > 0, own + 1, own - width)
        beyond = where(step > 0, FRONT + length, FRONT - width)
        for at in range(nearest, beyond, step * width):
            # Sums wrap around, so only the change needs to fit.
            delay = copies(shop.table, -shop.totals[START])
            for segment in range(closed_segments(shop)):
                delay += _lag(shop, segment, kind == SWAP, own, at, step, at == nearest)
            store(shop.delays, (at,), delay)


@inlined
def _lag(
    shop: Segments, segment: int, swaps: bool, a: int, at: int, step: int, is_nearest: bool
) -> Any:
    """The segment's lag for the partners from `at` on, which lie in the direction `step`."""
    table, paths, forwards = shop.table, shop.paths, step > 0
    near, far = where(forwards, HEAD, TAIL), where(forwards, TAIL, HEAD)
    first, end = shop.edges[segment], shop.edges[segment + 1]
    lane = where(forwards, first, end - 1)
    # The longest paths so far whose last step is at most at a, in the block, and at b.
    to_a = to_block = to_b = shifted = copies(table, 0)
    longest = copies(table, shop.lowest)
    for depth in range(end - first):
        longest = max(longest, to_b + load(table, (lane, far, at + step)))
        own_time, own_gain = table[lane, TIME, a], table[lane, GAIN, a]
        time, gain, need = (
            load(table, (lane, TIME, at)),
            load(table, (lane, GAIN, at)),
            load(table, (lane, NEED, at)),
        )
        at_b = need - time + own_time + where(forwards, gain - own_gain, 0)
        if swaps:
            shift = where(forwards, gain - own_gain, own_gain - gain)
            gained = table[lane, NEED, a] - own_time
            store(paths, (_ENTERED, depth, 0), to_a - shifted)
            store(paths, (_THROUGH, depth, 0), 0)
            to_a = max(
                to_a + time + gained + where(forwards, 0, shift), table[lane, near, a - step]
            )
            # The block ends before the partner. If it is empty, a job without work stands for it.
            is_empty = counting(table) == where(forwards, a + 1 - at, a - 1 - at)
            need = where(
                is_empty,
                gained + where(forwards, own_gain, 0),
                load(table, (lane, NEED, at - step)),
            )
            through = copies(table, shop.lowest)
            shifted += shift
            for entry in range(depth + 1):
                path = _follow(
                    shop,
                    lane,
                    entry,
                    load(paths, (_THROUGH, entry, 0)) + need,
                    forwards,
                    is_nearest,
                )
                store(paths, (_THROUGH, entry, 0), path)
                through = max(through, path + load(paths, (_ENTERED, entry, 0)) + shifted)
            to_block = max(to_a, through)
        else:
            to_block = _follow(
                shop, lane, 0, to_block + need - step * own_gain, forwards, is_nearest
            )
            to_block = max(to_block, table[lane, near, a - step])
        to_b = max(to_block, to_b + at_b)
        lane += step
    return max(longest, to_b)


@inlined
def _follow(
    shop: Segments, lane: int, entry: int, paths: Any, forwards: bool, is_nearest: bool
) -> Any:
    """The running maximum outwards from the job, which goes on from the vector before."""
    carried = where(is_nearest, shop.lowest, load(shop.paths, (_CARRIED + lane, entry, 0)))
    paths = running_max(paths, carried) if forwards else running_max_backwards(paths, carried)
    store(shop.paths, (_CARRIED + lane, entry, 0), paths)
    return paths
