"""How a round is shared among the phases."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Shares:
    """Each phase's share of a round. Only their ratios count.

    Attributes:
        by_rank: Of beams, annealing and iterated greedy, in order of their results so far.
        few_jobs: Up to so many jobs time is plentiful and a short round's winner is mostly
            lucky, so the shares are fixed.
        if_few_jobs: Those of beams, annealing and iterated greedy then.
        without_beams: Those of annealing and iterated greedy where beams do not apply.
        polishing: Of the cold annealing that ends a round.
        polishing_gain: What polishing takes off a beam's cost; its rank allows for that.
        front_beams: Of a trade-off's beams together, beside 1 for its annealing.
        front_sums: Among how many weighted sums they are divided.
        exploring: Of a trade-off's Pareto local search, on top of every step.
        fewest_sweeps_to_anneal: A round with fewer has only beams and a greedy descent.
    """

    by_rank: tuple[float, ...] = (0.55, 0.22, 0.08)
    few_jobs: int = 64
    if_few_jobs: tuple[float, ...] = (0.33, 0.15, 0.37)
    without_beams: tuple[float, ...] = (0.73, 0.12)
    polishing: float = 0.15
    polishing_gain: float = 0.003
    front_beams: float = 1.0
    front_sums: int = 8
    exploring: float = 0.05
    fewest_sweeps_to_anneal: int = 60


SHARES = Shares()
