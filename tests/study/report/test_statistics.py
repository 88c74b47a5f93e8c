import numpy as np
import pytest

from pymoo_nipfsp.study.report.statistics import friedman, holm, interval, wilcoxon_pairs


def test_statistics_on_known_values_and_on_ties():
    assert holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])
    assert interval([21, 23]) == pytest.approx((22 - 12.7062, 22 + 12.7062), abs=1e-4)
    assert interval([1, 3]) == pytest.approx((0, 2 + 12.7062), abs=1e-4)
    assert interval([1]) == (None, None)
    tied = np.array([[0.1 + 0.2, 0.3, 0.3]] * 8)
    assert friedman(tied) == (0, 1)
    assert {(pair.p, pair.better) for pair in wilcoxon_pairs(tied)} == {(1, None)}


def test_an_outlier_does_not_name_the_winner():
    (pair,) = wilcoxon_pairs(np.array([[0, gap] for gap in range(1, 20)] + [[1000.0, 0]]))
    assert pair.difference > 0
    assert pair.better == 0
