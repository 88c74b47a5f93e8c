"""The makespan after each insertion of one job, in a few steps per machine (Taillard, 1990).

Without working hours and no-idle machines the makespan is the longest path through the
operations. Take the job out and cut the sequence before a rank. A path then lies on one side of
the cut, or it crosses it on a machine:

    head + changeover + tail

The head is when the machine is free before the cut, or when the inserted job leaves it. The TAIL
is the longest path from the start of its first operation after the cut, whose class is NEXT.
"""

from pymoo_nipfsp.kernels.compiling import inlined
from pymoo_nipfsp.kernels.general.primitives import item, put
from pymoo_nipfsp.kernels.general.rules import changeover
from pymoo_nipfsp.kernels.general.tables import (
    ARRIVAL,
    CHANGEOVER,
    CLASS,
    FREE,
    LATEST,
    MATRIX,
    NEXT,
    OTHER,
    PREVIOUS,
    SKIPS,
    TAIL,
    TIME,
    WAITING,
    LineTables,
)
from pymoo_nipfsp.kernels.vectors import copies, counting, load, store, where

_ONWARD, _LEAVES, _INSERTED, _LONGEST, _FREE, _PREVIOUS = range(6)
"""Rows of scratch room. Of a job: its longest path onward, and when it leaves the machine. Of a
cut: when the inserted job leaves it, the longest crossing path, and the machine's state."""


def price_insertions(shop: LineTables, a: int, count: int) -> None:
    """Write to `totals` the cost of moving the job of rank `a` to each free rank."""
    room, row, width = shop.vectors[0], shop.ranked.shape[2], shop.vectors.shape[1]
    releases = shop.ranked[0, ARRIVAL]
    for rank in range(0, count + 1, width):
        store(room, (_ONWARD * row + rank,), 0)
        store(room, (_LEAVES * row + rank,), load(releases, (rank,)))
        store(room, (_INSERTED * row + rank,), item(releases, a))
        store(room, (_LONGEST * row + rank,), 0)
    for machine in range(len(shop.machines) - 1, -1, -1):
        _find_tails(shop, machine, a, count)
    for machine in range(len(shop.machines)):
        _cross(shop, machine, a, count)

    after = 0
    for cut in range(count, shop.leading - 1, -1):
        if cut != a and cut < count:
            after = max(after, item(releases, cut) + item(room, _ONWARD * row + cut))
        crossing = max(item(room, _LONGEST * row + cut), item(room, _INSERTED * row + cut))
        put(shop.totals, cut - (cut > a), max(after, crossing))
    before = 0
    for b in range(shop.leading, count):
        latest = item(shop.ranked_costs, LATEST * row + b)
        before = latest if b <= a else max(before, item(room, _LEAVES * row + b))
        put(shop.totals, b, shop.costs.span * max(before, item(shop.totals, b)))


@inlined
def _find_tails(shop: LineTables, machine: int, a: int, count: int) -> None:
    rules, here, row = shop.machines[machine], shop.ranked[machine], shop.ranked.shape[2]
    onward, waits = shop.vectors, item(rules, WAITING)
    tail, following, link = SKIPS, 0, 0
    put(here, TAIL * row + count, tail)
    for rank in range(count - 1, shop.leading - 1, -1):
        time = item(here, TIME * row + rank)
        if rank == a:
            matrix, previous = shop.matrices[item(rules, MATRIX) :], item(here, PREVIOUS * row + a)
            link = changeover(matrix, item(rules, OTHER), previous, following)
        elif time >= 0:
            tail = max(item(onward, rank), 0 if waits else tail + link) + time
            following, link = item(here, CLASS * row + rank), item(here, CHANGEOVER * row + rank)
            put(onward, rank, tail)
        put(here, TAIL * row + rank, tail)
        put(here, NEXT * row + rank, following)


@inlined
def _cross(shop: LineTables, machine: int, a: int, count: int) -> None:
    """Find one machine's heads without the job, and the paths that cross each cut on it."""
    rules, here, row = shop.machines[machine], shop.ranked[machine, TIME], shop.ranked.shape[2]
    room, width, own_time = shop.vectors[0], shop.vectors.shape[1], item(here, a)
    if item(rules, WAITING):
        for at in range(0, count + 1, width):
            leaves, inserted = (_LEAVES * row + at,), (_INSERTED * row + at,)
            store(room, leaves, load(room, leaves) + max(load(here, (at,)), 0))
            store(room, inserted, load(room, inserted) + max(own_time, 0))
        return

    matrix, other = shop.matrices[item(rules, MATRIX) :], item(rules, OTHER)
    free, previous = item(here, FREE * row + a), item(here, PREVIOUS * row + a)
    is_next = True
    for rank in range(a + 1, count):
        put(room, _FREE * row + rank, free)
        put(room, _PREVIOUS * row + rank, previous)
        time = item(here, rank)
        if time >= 0:
            kind, link = item(here, CLASS * row + rank), item(here, CHANGEOVER * row + rank)
            if is_next:
                link = changeover(matrix, other, previous, kind)
            free = max(free + link, item(room, _LEAVES * row + rank)) + time
            previous, is_next = kind, False
            put(room, _LEAVES * row + rank, free)
    put(room, _FREE * row + count, free)
    put(room, _PREVIOUS * row + count, previous)

    own_class = copies(room, item(here, CLASS * row + a))
    for at in range(shop.leading, count + 1, width):
        unchanged = counting(room) + at <= a
        head = where(unchanged, load(here, (FREE * row + at,)), load(room, (_FREE * row + at,)))
        source = where(
            unchanged, load(here, (PREVIOUS * row + at,)), load(room, (_PREVIOUS * row + at,))
        )
        if own_time >= 0:
            if other:
                head += changeover(matrix, other, source, own_class)
            head, source = max(head, load(room, (_INSERTED * row + at,))) + own_time, own_class
            store(room, (_INSERTED * row + at,), head)
        if other:
            head += changeover(matrix, other, source, load(here, (NEXT * row + at,)))
        tail, longest = load(here, (TAIL * row + at,)), (_LONGEST * row + at,)
        store(room, longest, max(load(room, longest), where(tail >= 0, head + tail, 0)))
