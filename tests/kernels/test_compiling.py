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


def output(package, first="", **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-B", "-c", first + SCRIPT]
    return subprocess.check_output(
        command, cwd=package.parent, env=environment | variables, text=True
    ).split()


def test_the_cache_is_used_until_any_kernel_file_changes(package):
    assert output(package) == ["compiling", FIRST]
    assert output(package) == [FIRST]
    with (package / "kernels/searches/greedy.py").open("a") as nested_file:
        nested_file.write("\n")
    assert output(package) == ["compiling", FIRST]


def test_it_runs_where_no_cache_can_be_written(package):
    # A file in the way stops even a user whom permissions do not.
    blocked = package / "kernels/__pycache__"
    blocked.touch()
    printed = output(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert printed == ["compiling", FIRST]


def test_it_is_cached_without_the_runtime_s_private_name(package):
    gone = "import numba.core.runtime; del numba.core.runtime.rtsys"
    assert output(package) == ["compiling", FIRST]
    assert output(package, gone) == [FIRST]


def test_disabled_compilation_gets_one_message():
    command = [sys.executable, "-c", "from pymoo_nipfsp.cli import main; main()", "solve", "ta001"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    ran = subprocess.run(
        [*command, "--tightness", "2"], env=environment, capture_output=True, text=True
    )
    assert ran.returncode == 2
    (message,) = ran.stderr.splitlines()
    assert "NUMBA_DISABLE_JIT" in message
