"""Operators on bare permutations. Their random numbers are drawn by the caller."""

from numpy.typing import NDArray

_SMALLEST_PROBABILITY = 1e-30


def cross_mapped(children: NDArray, donors: NDArray, cuts: NDArray, places: NDArray) -> None:
    """PMX in place: each child takes its donor's jobs at positions `cuts[row, 0]:cuts[row, 1]`.

    Swapping each of those jobs into place gives the same child as following PMX's mapping.
    `places` is room for one position per job.
    """
    for row in range(len(children)):
        for position in range(children.shape[1]):
            places[children[row, position]] = position
        for position in range(cuts[row, 0], cuts[row, 1]):
            wanted, displaced = donors[row, position], children[row, position]
            children[row, position], children[row, places[wanted]] = wanted, displaced
            places[displaced], places[wanted] = places[wanted], position


def learn_positions(matrix: NDArray, sequences: NDArray, rate: float, seen: NDArray) -> None:
    """Move `matrix[position, job]` towards how often the job stands at or before the position.

    `seen` is one zero per job.
    """
    count, jobs = sequences.shape
    for position in range(jobs):
        for row in range(count):
            seen[sequences[row, position]] += 1
        share = rate / (count * (position + 1))
        for job in range(jobs):
            # The floor keeps a long run's roulette wheel from underflowing to nothing.
            blended = (1 - rate) * matrix[position, job] + share * seen[job]
            matrix[position, job] = max(blended, _SMALLEST_PROBABILITY)


def spin_roulette(
    matrix: NDArray, spins: NDArray, sequences: NDArray, wheel: NDArray, stop: NDArray
) -> None:
    """Reorder each row: every position draws one of the jobs left, in proportion to `matrix`.

    `spins` holds one number from [0, 1) per row and position, and `wheel` is room for one per job.
    """
    jobs = sequences.shape[1]
    for row in range(len(sequences)):
        if stop[0]:
            return
        for position in range(jobs - 1):
            total = 0.0
            for slot in range(position, jobs):
                total += matrix[position, sequences[row, slot]]
                wheel[slot] = total
            target, drawn = spins[row, position] * total, position
            for slot in range(position, jobs - 1):
                drawn += wheel[slot] <= target
            job = sequences[row, drawn]
            sequences[row, drawn], sequences[row, position] = sequences[row, position], job
