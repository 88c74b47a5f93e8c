"""Parts of a pass that threads can search side by side."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.kernels.bounds.tree import FOUND, HEIGHT, LOWEST, NODES, Walk, explore
from pymoo_nipfsp.kernels.compiling import compiled
from pymoo_nipfsp.kernels.workspace import NEVER


class Task(NamedTuple):
    """Nodes still to visit; see `kernels.bounds.tree`."""

    sequence: NDArray[np.int64]
    stack: NDArray[np.int64]


class Outcome(NamedTuple):
    """What a slice of one task came to.

    Attributes:
        rest: What is left of the task.
        nodes: How many it visited.
        lowest: The lowest bound or cost of all that it left behind.
        cost: That of the best sequence within the cutoff, or NEVER.
        found: That sequence.
    """

    rest: Task
    nodes: int
    lowest: int
    cost: int
    found: NDArray[np.int64]


def split(tasks: list[Task], wanted: int) -> None:
    """Halve the tasks with the most entries until there are enough. Each half gets every depth."""
    while len(tasks) < wanted:
        index = max(range(len(tasks)), key=lambda at: len(tasks[at].stack))
        sequence, stack = tasks[index]
        if len(stack) < 2:
            break
        tasks[index] = Task(sequence, stack[::-2][::-1])
        tasks.append(Task(sequence, stack[-2::-2][::-1]))


def run(task: Task, walk: Walk, cutoff: int, nodes: int, stop: NDArray) -> Outcome:
    """Visit at most so many `nodes` of the task."""
    walk.sequence[:], walk.stack[: len(task.stack)] = task
    walk.state[:] = len(task.stack), cutoff, NEVER, nodes, NEVER
    compiled(explore)(walk, stop)
    state = walk.state.tolist()
    rest = Task(walk.sequence.copy(), walk.stack[: state[HEIGHT]].copy())
    return Outcome(rest, nodes - state[NODES], state[LOWEST], state[FOUND], walk.best.copy())
