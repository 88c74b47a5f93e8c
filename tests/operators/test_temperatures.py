import numpy as np
import pytest

from pymoo_nipfsp import NIPFSP, Instance
from pymoo_nipfsp.operators.core.engine import Engine
from pymoo_nipfsp.operators.core.temperatures import Temperatures
from tests.shops import shop


def measured(instance, sweeps=3000):
    engine = Engine(NIPFSP(instance))
    return Temperatures.around(engine, np.arange(instance.n_jobs), sweeps, np.random.default_rng(1))


def test_temperatures_follow_the_size_of_the_costs():
    light = shop(30, weights=[1] * 30)
    heavy = light.replace(weights=[1] + [100] * 29)
    assert measured(heavy).hot == pytest.approx(100 * measured(light).hot, rel=0.1)
    assert 0 < measured(light).cold <= measured(light).hot / 6


def test_a_short_cooling_starts_colder():
    assert measured(shop(30), sweeps=30).hot < measured(shop(30)).hot / 2


def test_a_shop_where_no_swap_matters_still_has_temperatures():
    assert min(measured(Instance(np.ones((12, 3)), np.zeros(12)))) > 0


def test_a_cooling_falls_from_hot_through_cold_to_a_quench():
    temperatures = Temperatures(hot=60, cold=10)
    assert [temperatures.at(share) for share in (0, 0.92, 1)] == pytest.approx([60, 10, 0.5])
    first, factor, _ = temperatures.settings(0.25, 0.5, scans=1000)
    assert first * factor**1000 == pytest.approx(temperatures.at(0.5))
    assert temperatures.for_polishing() == pytest.approx((9, 3))
