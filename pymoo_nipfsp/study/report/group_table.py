"""The layout of the paper's Tables 5 to 7: a row per size, and the algorithms side by side."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from pymoo_nipfsp.study.report.document import Cell, Column, Table, mark_best
from pymoo_nipfsp.study.report.scores import ScoredCase, by_size

Figures = Callable[[ScoredCase, str], dict[str, float]]
"""An algorithm's figures on a case, by column title. Lower is better."""


def group_table(
    name: str, caption: str, cases: list[ScoredCase], figures: Figures, counted: str = "Cases"
) -> Table:
    """Average the figures over the cases of each size, and in the last row over the sizes."""
    labels, groups = list(cases[0].values), by_size(cases)
    means = {
        size: np.mean(
            [[[*figures(case, one).values()] for one in labels] for case in group], axis=0
        )
        for size, group in groups.items()
    }
    means["Average"] = np.mean(list(means.values()), axis=0)
    rows: list[list[Cell]] = []
    for size, mean in means.items():
        by_algorithm = zip(*map(mark_best, mean.T), strict=True)
        rows.append([size, len(groups.get(size, cases)), *chain(*by_algorithm)])
    columns = [Column(title, over=one) for one in labels for title in figures(cases[0], one)]
    return Table(name, caption, [Column("Jobs x machines"), Column(counted), *columns], rows)
