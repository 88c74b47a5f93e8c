import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def among_the_release_s_files(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "0.1.0", tmp_path / "stored"))
