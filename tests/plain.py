"""The problem stated a second time, in whole Python numbers and without the package's formulas."""

from fractions import Fraction
from math import inf

from hypothesis import strategies as st

from pymoo_nipfsp import Instance
from pymoo_nipfsp.model import OBJECTIVES as ENTRIES

OBJECTIVES = list(ENTRIES)


def exact(number):
    return number if number == inf else Fraction(str(number))


def completions(instance, sequence):
    """Each job as early as it can; then, on a no-idle machine, close the gaps from the back."""
    release = instance.release_dates
    ready = {job: 0 if release is None else exact(release[job]) for job in sequence}
    for machine in range(instance.n_machines):
        times = {job: exact(instance.processing_times[job, machine]) for job in sequence}
        clock = 0
        for job in sequence:
            clock = ready[job] = max(clock, ready[job]) + times[job]
        if instance.no_idle[machine]:
            for job in reversed(sequence):
                ready[job] = clock
                clock -= times[job]
    return ready


def value(instance, sequence, objective="total-tardiness"):
    """The objective's exact value for a whole or partial sequence."""
    done = completions(instance, list(sequence))
    weight = {job: 1 if instance.weights is None else exact(instance.weights[job]) for job in done}
    if objective == "makespan":
        return max(done.values())
    if objective == "total-completion-time":
        return sum(weight[job] * done[job] for job in done)
    due = [inf] * instance.n_jobs if instance.due_dates is None else instance.due_dates
    lateness = {job: done[job] - exact(due[job]) for job in done if due[job] != inf}
    if objective == "max-tardiness":
        return max([0, *lateness.values()])
    cost = {
        "total-tardiness": lambda late: max(late, 0),
        "total-earliness": lambda late: max(-late, 0),
        "earliness-tardiness": abs,
        "tardy-jobs": lambda late: int(late > 0),
    }.get(objective)
    if cost is not None:
        return sum(weight[job] * cost(late) for job, late in lateness.items())
    # An objective that is not stated here is held against its own formula.
    entry = ENTRIES[objective]
    costs = {job: entry.per_job(done[job], lateness.get(job, 0)) for job in done}
    return sum(weight[job] * costs[job] for job in done) if entry.summed else max(costs.values())


@st.composite
def instances(draw, largest=20, jobs=(1, 11), machines=(1, 5), mixed=None, divisor=1):
    """Instances with or without weights, release dates and machines that may idle."""
    rng = draw(st.randoms(use_true_random=True))
    count, length = rng.randint(*jobs), rng.randint(*machines)

    def numbers(size, low, high):
        picks = [
            rng.choice([low, high]) if rng.random() < 0.2 else rng.randint(low, high)
            for _ in range(size)
        ]
        return [pick / divisor for pick in picks]

    due = numbers(count, -largest, largest * (count + length))
    no_idle = [True] * length
    if rng.random() < 0.5 if mixed is None else mixed:
        no_idle = [rng.random() < 0.4 for _ in range(length)]
        no_idle[rng.randrange(length)] = False
    return Instance(
        [numbers(length, 0, largest) for _ in range(count)],
        [inf if rng.random() < 0.1 else date for date in due],
        weights=numbers(count, 0, 5) if rng.random() < 0.5 else None,
        release_dates=numbers(count, 0, 3 * largest) if rng.random() < 0.5 else None,
        no_idle=no_idle,
    )
