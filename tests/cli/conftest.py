import json
from pathlib import Path
from typing import NamedTuple

import pytest

from pymoo_nipfsp.cli import main

ORDERS = """\
Order,Customer,Mix,Kiln,Pack,Due
Vase,Ash,3,9,2,30
Bowl,Birch,8,1,4,14
Jar,Cedar,2,3,7,41
Lamp,Elm,4,7,4,19
Tile,Fir,9,2,1,22
Cup,Gum,1,6,8,33
"""


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def orders(tmp_path, monkeypatch):
    """orders.csv in an otherwise empty working folder."""
    monkeypatch.chdir(tmp_path)
    Path("orders.csv").write_text(ORDERS)
    return Path("orders.csv")


@pytest.fixture
def nipfsp(orders, capsys):
    """Run the command in this process, with the words of a line and then further arguments."""

    def run(line, *arguments):
        with pytest.raises(SystemExit) as stop:
            main([*line.split(), *map(str, arguments)])
        return Outcome(stop.value.code, *capsys.readouterr())

    return run
