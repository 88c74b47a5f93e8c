"""The shop's rules, checked on a timetable without computing one."""

from fractions import Fraction
from itertools import pairwise

import numpy as np

from pymoo_nipfsp.model import Running
from tests.plain import Hours, changeover, exact, in_order


def violations(instance, sequence, start, end):
    """The rules that the timetable breaks."""
    slack = 1e-13 * max(1, np.max(end))
    release = np.zeros(len(start)) if instance.release_dates is None else instance.release_dates
    broken = set()
    if (abs(end - start - instance.processing_times) > slack).any():
        broken.add("duration")
    if (start[:, 0] < release - slack).any():
        broken.add("release")
    if (start[:, 1:] < end[:, :-1] - slack).any():
        broken.add("route")
    for job, following in pairwise(sequence):
        gaps = start[following] - end[job]
        if (gaps < -slack).any():
            broken.add("overlap")
        if (gaps[instance.no_idle] > slack).any():
            broken.add("idle")
    return broken


def line_violations(schedule):
    """The rules of a real line that the schedule breaks."""
    instance, broken, gaps = schedule.instance, set(), 0
    running, order = instance.running or Running(0), schedule.sequence.tolist()
    begun = {row[:2]: row[2:] for row in running.begun}
    if order != in_order(instance, order):
        broken.add("order")
    release = np.zeros(len(order)) if instance.release_dates is None else instance.release_dates
    left = dict(enumerate(release))
    for machine, name in enumerate(instance.machine_names):
        hours, rule = Hours(instance, machine), instance.changeovers[machine]
        source = [running.set_up_for[name]] if name in running.set_up_for else []
        kept = [
            end for (_, at), (_, start, end) in begun.items() if at == name and start < running.now
        ]
        free, is_running = max([running.now, *kept]), name in running.at_work
        for job in (job for job in order if instance.visits[job, machine]):
            tables = schedule.changeover_start, schedule.start, schedule.end
            begin, start, end = times = tuple(exact(each[job, machine]) for each in tables)
            planned = begun.get((instance.job_names[job], name), (None, np.inf))
            arrival, left[job] = left[job], end
            if planned[1] < running.now:
                broken |= {"moved"} if times != planned else set()
                continue
            kind, time = rule and rule.classes[job], instance.processing_times[job, machine]
            is_changing = begin == planned[0]
            checks = {
                "route": start >= arrival,
                "now": start >= running.now and (is_changing or begin >= running.now),
                "duration": hours.open_between(start, end) == time,
                "closed": not time or hours.open_between(start, start + Fraction(1, 10**6)) > 0,
                "changeover": is_changing
                or hours.open_between(begin, start) == changeover(rule, source, kind),
                "overlap": instance.waiting[machine] or free <= (start if is_changing else begin),
            }
            if instance.no_idle[machine] and is_running:
                since, until = (max(free, planned[1]), start) if is_changing else (free, begin)
                gap = hours.open_between(since, until)
                gaps += gap if name in running.at_work else 0
                checks["idle"] = gap <= 0 or name in running.at_work
            broken |= {check for check, holds in checks.items() if not holds}
            free, source, is_running = end, [kind], True
    return broken if gaps == schedule.pause else broken | {"pause"}
