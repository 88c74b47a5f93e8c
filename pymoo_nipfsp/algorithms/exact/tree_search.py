"""A branch and bound whose lower bound rises with time, and whose threads cannot change it.

Each *pass* visits every node whose bound is at most a threshold. When it ends, the lowest bound
or cost that it has left behind holds for all sequences. The next threshold is chosen for a few
times the work, until one reaches the best sequence's cost: that pass is the proof.

A pass runs in *slices*, in which each of its tasks visits a fixed number of nodes with the cutoff
that the slice began with. Only between slices do tasks split or hear of better sequences.
"""

from collections.abc import Callable, Iterator
from math import exp, inf, log
from typing import Any, NamedTuple

import numpy as np
from numba import typeof
from numpy.typing import NDArray

from pymoo_nipfsp.algorithms.exact.multipliers import tuned_multipliers
from pymoo_nipfsp.algorithms.exact.parameters import TUNED
from pymoo_nipfsp.algorithms.exact.root_bound import root_bound
from pymoo_nipfsp.kernels.bounds import lanes, timetables
from pymoo_nipfsp.kernels.bounds.tree import (
    FOUND,
    HEIGHT,
    LOWEST,
    NODES,
    Walk,
    build_walk,
    explore,
    root_entry,
)
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.costs import DUE, EARLY, build_costs
from pymoo_nipfsp.kernels.workspace import NEVER
from pymoo_nipfsp.model import Instance
from pymoo_nipfsp.model.objectives import Objective
from pymoo_nipfsp.model.timetable import timetable

Share = Callable[[int, Callable[[Iterator[int]], None]], None]
"""Calls a function in each thread, with an iterator that deals out so many numbers."""


def obstacle(instance: Instance, objective: Objective) -> str | None:
    """Why the tree cannot bound this objective here, if it cannot."""
    if not objective.is_regular:
        return f"{objective.words} can gain from a delay"
    table = build_costs(instance.ticks, [(objective.name, 1)]).table
    if ((table[:, EARLY] != 0) & (table[:, DUE] != 0)).any():
        return f"{objective.words} mixes completion times and due dates"
    size = instance.n_jobs**2 * instance.n_machines
    if not _has_lanes(instance) and size > TUNED.largest_timetables:
        return "there are too many jobs for a line with pauses, hours, changeovers or skips"
    return None


def _has_lanes(instance: Instance) -> bool:
    is_plain = not instance.has_line_features or all(
        step.no_idle and step.queued.all() and not step.free and not len(step.begun)
        and step.changeover is None and not len(step.clock.closed)
        for step in instance.ticks.line.steps
    )  # fmt: skip
    return is_plain and bool(instance.no_idle.all()) and lanes.fits(instance.ticks)


class _Task(NamedTuple):
    sequence: NDArray[np.int64]
    stack: NDArray[np.int64]


class _Outcome(NamedTuple):
    rest: _Task
    nodes: int
    lowest: int
    cost: int
    found: NDArray[np.int64]


class TreeSearch:
    """The search for one objective, in multiples of its unit. It can be pickled between calls.

    Attributes:
        best: The best sequence so far: that with the least pause, and then the least cost.
        pause: Its pause.
        cost: Its cost.
        bound: No sequence that pauses as little costs less.
        node_work: The work of visiting one node, in moves.
        least_work: What it takes to get anywhere.
    """

    def __init__(self, instance: Instance, objective: Objective, start: NDArray) -> None:
        self._instance, self._objective = instance, objective
        self._costs = build_costs(instance.ticks, [(objective.name, 1)])
        self._has_lanes = _has_lanes(instance)
        self.node_work = instance.n_jobs * (1 if self._has_lanes else instance.n_jobs)
        self.least_work = 2 * self.node_work + TUNED.table_moves * instance.ticks.times.size
        self.best = instance.ticks.line.in_order(np.array(start, dtype=np.int64))
        self.pause, self.cost = self._evaluate(self.best)
        self.bound = root_bound(instance, objective)
        self._passes: list[tuple[int, int]] = []
        self._tasks: list[_Task] = []
        self._guide = self._offered = self.best
        self._shop: Any = None
        self._walks: list[Walk] = []
        self._threshold = self._work = self._lowest = 0

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_shop": None, "_walks": []}

    @property
    def is_proven(self) -> bool:
        """Whether `best` is optimal. Any finished pass has ruled out a shorter pause."""
        return self.bound >= self.cost and (self.pause == 0 or bool(self._passes))

    def compile(self) -> None:
        """Compile the kernel, or load it from the cache."""
        walk = build_walk(self._build_shop(), self.best)
        compiled(explore).compile((typeof(walk), typeof(walk.state)))

    def offer(self, sequence: NDArray) -> None:
        """Take `sequence` as the best if it is better."""
        sequence = self._instance.ticks.line.in_order(np.array(sequence, dtype=np.int64))
        if np.array_equal(sequence, self._offered):
            return
        self._offered = sequence
        pause, cost = self._evaluate(sequence)
        if pause < self.pause:
            self._tasks, self._shop = [], None
        if (pause, cost) < (self.pause, self.cost):
            self.best, self.pause, self.cost = sequence, pause, cost

    def advance(self, work: float, share: Share, stop: NDArray, tasks: int = TUNED.tasks) -> int:
        """Do about so much work, unless the proof or the `stop` flag comes first. Return it."""
        done = 0
        while done < work and not self.is_proven and not stop[0]:
            if not self._tasks:
                self._begin_pass()
            # The first slice is long enough to dive to a whole sequence.
            size = max(self._work, TUNED.shortest_slice, 2 * len(self.best) * self.node_work)
            size = int(min(size, work - done)) // self.node_work + 1
            self._split(min(tasks, size) if self._work else 1)
            count = min(len(self._tasks), size)
            nodes = min(size // count, TUNED.longest_slice // self.node_work + 1)
            done += self._run_slice(count, nodes, share, stop)
        return done

    def forecast(self) -> float:
        """About how much work the proof still needs, if the passes go on growing as they did."""
        nodes = (self._work + sum(work for _, work in self._passes)) // self.node_work
        if self._has_lanes and not self._costs.per_job and nodes < TUNED.makespan_nodes:
            return 0
        if len(self._passes) < 2 or self._passes[-1][1] + self._work < TUNED.trusted_work:
            return inf
        threshold, work = self._passes[-1]
        exponent = min(self._steepness() * (self.cost - 1 - threshold), 100)
        expected = work * exp(exponent)
        # A pass that has outgrown its forecast may go on for any time.
        return max(expected - self._work, 10 * (self._work - expected), self._work / 2)

    def _evaluate(self, sequence: NDArray) -> tuple[int, int]:
        ticks = self._instance.ticks
        *_, end, pauses = timetable(ticks, sequence)
        return int(sum(each[-1] for each in pauses)), self._objective.in_ticks(ticks, end[:, -1])

    def _build_shop(self) -> Any:
        ticks = self._instance.ticks
        if not self._has_lanes:
            return timetables.build_timetables(ticks, self._costs, self.pause)
        multipliers = tuned_multipliers(ticks, self._costs, self._guide)
        return lanes.build_lanes(ticks, self._costs, multipliers)

    def _steepness(self) -> float:
        """How the logarithm of a pass's work has grown with the threshold of late."""
        (low, less), (high, more) = self._passes[-3:][0], self._passes[-1]
        return max(log(more / less), 1e-9) / max(high - low, 1)

    def _next_threshold(self) -> int:
        if not self._passes:
            return self.bound
        threshold = self._passes[-1][0]
        longest = TUNED.longest_step * (self.cost - self._passes[0][0])
        step = min(log(TUNED.growth) / self._steepness(), longest)
        if self.cost - 1 - threshold <= TUNED.last_steps * step:
            return self.cost - 1
        return threshold + 1 + int(step)

    def _begin_pass(self) -> None:
        is_worth_it = not self._passes or self._passes[-1][1] >= TUNED.retuning_work
        if self._guide is not self.best and is_worth_it:
            self._guide, self._shop = self.best, None
        self._threshold, self._lowest = self._next_threshold(), NEVER
        leading = len(self._instance.ticks.line.leading)
        self._tasks, self._work = [_Task(self.best, root_entry(leading, len(self.best)))], 0

    def _split(self, wanted: int) -> None:
        """Halve the tasks with the most entries until there are enough."""
        while len(self._tasks) < wanted:
            index = max(range(len(self._tasks)), key=lambda at: len(self._tasks[at].stack))
            sequence, stack = self._tasks[index]
            if len(stack) < 2:
                break
            self._tasks[index] = _Task(sequence, stack[::-2][::-1])
            self._tasks.append(_Task(sequence, stack[-2::-2][::-1]))

    def _run_slice(self, count: int, nodes: int, share: Share, stop: NDArray) -> int:
        """Let the first `count` tasks visit so many nodes each, and return the work done."""
        if self._shop is None:
            self._shop, self._walks = self._build_shop(), []
        cutoff = min(self._threshold, self.cost - 1)
        outcomes: dict[int, _Outcome] = {}

        def work_off(numbers: Iterator[int]) -> None:
            try:
                walk = self._walks.pop()
            except IndexError:
                walk = build_walk(self._shop, self._guide)
            for number in numbers:
                outcomes[number] = _run(walk, self._tasks[number], cutoff, nodes, stop)
            self._walks.append(walk)

        share(count, work_off)
        ordered = [outcomes[number] for number in range(count)]
        work = sum(each.nodes for each in ordered) * self.node_work
        self._work += work
        self._lowest = min(self._lowest, *(each.lowest for each in ordered))
        self._tasks = self._tasks[count:] + [each.rest for each in ordered if len(each.rest.stack)]
        cheapest = min(ordered, key=lambda each: each.cost)
        if cheapest.cost < NEVER:
            self._accept(cheapest.found, cheapest.cost)
        if not self._tasks and cheapest.cost != timetables.LESS_PAUSE:
            self.bound = max(self.bound, min(self._lowest, self.cost))
            self._passes.append((self.bound - 1, self._work))
            self._work = 0
        return work

    def _accept(self, sequence: NDArray, cost: int) -> None:
        """A proof rests on the kernel's cost of a whole sequence, so the plain model checks it."""
        pause = self.pause
        self.offer(sequence)
        if (timetables.LESS_PAUSE if self.pause < pause else self.cost) != cost:
            raise RuntimeError(f"the branch and bound mispriced the sequence {sequence.tolist()}")


def _run(walk: Walk, task: _Task, cutoff: int, nodes: int, stop: NDArray) -> _Outcome:
    walk.sequence[:], walk.stack[: len(task.stack)] = task
    walk.state[:] = len(task.stack), cutoff, NEVER, nodes, NEVER
    compiled(explore)(walk, stop)
    state = walk.state.tolist()
    rest = _Task(walk.sequence.copy(), walk.stack[: state[HEIGHT]].copy())
    return _Outcome(rest, nodes - state[NODES], state[LOWEST], state[FOUND], walk.best.copy())
