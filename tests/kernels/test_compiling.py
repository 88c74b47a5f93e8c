import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import pymoo_nipfsp

SCRIPT = """
import numpy as np
from pymoo_nipfsp.kernels.compiling import announcing
from pymoo_nipfsp.kernels.randomness import uniform

with announcing(lambda: print("compiling")):
    print(uniform(np.zeros(4, dtype=np.int64)))
"""
# SplitMix64's first word from the state 0, as a fraction.
FIRST = str((0xE220A8397B1DCDAF >> 11) / 2**53)


@pytest.fixture
def package(tmp_path):
    source = Path(pymoo_nipfsp.__file__).parent
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, tmp_path / "pymoo_nipfsp", ignore=ignored)


def output(package, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", SCRIPT]
    return subprocess.check_output(
        command, cwd=package.parent, env=environment | variables, text=True
    ).split()


def test_the_cache_is_used_until_any_kernel_file_changes(package):
    assert output(package) == ["compiling", FIRST]
    assert output(package) == [FIRST]
    with (package / "kernels/workspace.py").open("a") as other_file:
        other_file.write("\n")
    assert output(package) == ["compiling", FIRST]


def test_it_runs_where_no_cache_can_be_written(package):
    # A file in the way stops even a user whom permissions do not.
    blocked = package / "kernels/__pycache__"
    blocked.touch()
    for _ in range(2):
        printed = output(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
        assert printed == ["compiling", FIRST]
