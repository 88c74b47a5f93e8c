"""Moves and PMX on plain lists, as the textbooks state them."""

from itertools import combinations, permutations


def insertions(sequence):
    for a, b in permutations(range(len(sequence)), 2):
        moved = list(sequence)
        moved.insert(b, moved.pop(a))
        yield moved


def swaps(sequence):
    for a, b in combinations(range(len(sequence)), 2):
        moved = list(sequence)
        moved[a], moved[b] = moved[b], moved[a]
        yield moved


def textbook_pmx(receiver, donor, start, end):
    mapping = dict(zip(donor[start:end], receiver[start:end], strict=True))

    def legal(job):
        return legal(mapping[job]) if job in mapping else job

    return [*map(legal, receiver[:start]), *donor[start:end], *map(legal, receiver[end:])]
