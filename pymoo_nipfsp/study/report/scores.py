"""Each run's distance from the best run on its case, which makes cases comparable."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pymoo_nipfsp.study.design.cases import CaseKey
from pymoo_nipfsp.study.storage.records import Record
from pymoo_nipfsp.study.storage.results import Results

REFERENCE_POINT = 1.1

K = TypeVar("K")
T = TypeVar("T")


@dataclass(frozen=True)
class ScoredCase:
    """The runs on one case.

    Attributes:
        records: By algorithm.
        values: By algorithm, the objective of each run, or the hypervolume of its front.
        best: The best of all those values.
    """

    key: CaseKey
    size: tuple[int, int]
    records: dict[str, list[Record]]
    values: dict[str, NDArray[np.float64]]
    best: float

    @property
    def instance(self) -> str:
        return self.key[0]

    @property
    def tightness(self) -> float | None:
        return self.key[1]

    @property
    def runs(self) -> list[Record]:
        return [run for runs in self.records.values() for run in runs]

    @property
    def pauses_differ(self) -> bool:
        """The pause ranks first, so values that come with different pauses do not compare."""
        return len({run.pause for run in self.runs}) > 1

    def deviations(self, algorithm: str) -> NDArray[np.float64]:
        """The percentage by which each run misses the best value, which must not be 0."""
        return 100 * np.abs(self.values[algorithm] - self.best) / self.best


@dataclass(frozen=True)
class Scores:
    """The cases that have runs.

    Attributes:
        algorithms: Those that have runs.
        whole: The cases on which all of them have a run.
        partial: The others. Averages leave them out, or algorithms would face different cases.
    """

    algorithms: list[str]
    whole: list[ScoredCase]
    partial: list[ScoredCase]

    @property
    def compared(self) -> list[ScoredCase]:
        return [case for case in self.whole if case.best > 0 and not case.pauses_differ]

    @property
    def zero(self) -> list[ScoredCase]:
        """The cases on which a percentage of the best value is undefined."""
        return [case for case in self.whole if case.best == 0 and not case.pauses_differ]


def score(results: Results) -> Scores:
    present = {record.algorithm for record in results.records}
    algorithms = [label for label in results.manifest.algorithms if label in present]
    sizes = results.sizes
    whole: list[ScoredCase] = []
    partial: list[ScoredCase] = []
    for key, records in grouped(results.records, lambda record: record.case).items():
        by_algorithm = grouped(records, lambda record: record.algorithm)
        if len(results.manifest.objective) == 1:
            values = {
                label: np.array([record.value for record in runs], dtype=float)
                for label, runs in by_algorithm.items()
            }
            best = min(found.min() for found in values.values())
        else:
            values = _hypervolumes(by_algorithm)
            best = max(found.max() for found in values.values())
        expected = {
            label
            for label in algorithms
            if results.manifest.algorithms[label].tightness in (None, key[1])
        }
        case = ScoredCase(key, sizes[key], by_algorithm, values, float(best))
        (whole if expected <= values.keys() else partial).append(case)
    return Scores(algorithms, whole, partial)


def grouped(things: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups = defaultdict(list)
    for thing in things:
        groups[key(thing)].append(thing)
    return dict(groups)


def by_size(cases: Iterable[ScoredCase]) -> dict[str, list[ScoredCase]]:
    """The paper's groups, from small to large, under names such as "40 x 20"."""
    ordered = sorted(cases, key=lambda case: case.size)
    return grouped(ordered, lambda case: "{} x {}".format(*case.size))


def _hypervolumes(records: dict[str, list[Record]]) -> dict[str, NDArray[np.float64]]:
    from pymoo.indicators.hv import HV

    fronts = {
        label: [np.array([point.values for point in run.front], dtype=float) for run in runs]
        for label, runs in records.items()
    }
    everything = np.vstack([front for found in fronts.values() for front in found])
    lowest, spread = everything.min(axis=0), np.ptp(everything, axis=0)
    spread[spread == 0] = 1
    volume = HV(ref_point=np.full(len(lowest), REFERENCE_POINT))
    return {
        label: np.array([volume((front - lowest) / spread) for front in found])
        for label, found in fronts.items()
    }
