from datetime import datetime

import numpy as np
import pytest

from pymoo_nipfsp import Instance


@pytest.fixture
def plant():
    return Instance(
        [[3, 5, 2], [6, 1, 4], [2, 0, 7], [4, 4, 4]],
        [30, 9, np.inf, 12],
        job_names=["Vase", "Bowl", "Jar", "Lamp"],
        machine_names=["Mix", "Kiln", "Pack"],
        release_dates=[0, 0, 11, 2],
        no_idle="Kiln",
    )


@pytest.fixture
def dated(plant):
    return plant.replace(start=datetime(2027, 3, 12, 6), unit="h")
