"""The shop's rules, checked on a timetable without computing one."""

from itertools import pairwise

import numpy as np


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
