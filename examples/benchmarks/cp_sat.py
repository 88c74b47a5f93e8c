"""The problem for PyJobShop on CP-SAT, which `pip install ".[cpsat]"` brings."""

from itertools import pairwise


def solve_with_cp_sat(instance, seconds, workers=2):
    """The sequence that it finds in `seconds`, model building aside, or None."""
    from pyjobshop import Model

    model = Model()
    machines = [model.add_machine(no_idle=True) for _ in range(instance.n_machines)]
    for times, due in zip(instance.processing_times, instance.due_dates, strict=True):
        job = model.add_job(due_date=int(due))
        tasks = [model.add_task(job) for _ in machines]
        for task, machine, time in zip(tasks, machines, times, strict=True):
            model.add_mode(task, machine, int(time))
        for earlier, later in pairwise(tasks):
            model.add_end_before_start(earlier, later)
    for earlier, later in pairwise(machines):
        model.add_same_sequence(earlier, later)
    model.set_objective(weight_total_tardiness=1)
    found = model.solve(time_limit=seconds, display=False, num_workers=workers).best.tasks
    starts = [task.start for task in found[:: instance.n_machines]]
    return sorted(range(len(starts)), key=starts.__getitem__) if starts else None
