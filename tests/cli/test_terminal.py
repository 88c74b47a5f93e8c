import errno
import re
import sys
from pathlib import Path

import pytest

from pymoo_nipfsp import Instance
from pymoo_nipfsp.cli import main
from pymoo_nipfsp.cli.reading import OBJECTIVE_NAMES
from pymoo_nipfsp.cli.terminal import folded
from pymoo_nipfsp.io.sequence_text import parse_sequence
from pymoo_nipfsp.model import OBJECTIVES
from pymoo_nipfsp.model.text import format_names


@pytest.mark.parametrize("command", ["", "solve", "evaluate", "init", "study run", "study paper"])
def test_help_shows_no_types_or_ranges(nipfsp, command):
    code, out, _ = nipfsp(f"{command} --help")
    assert (code, re.search(r"[<>{}]", out)) == (0, None)
    assert "-h, --help" in out


def test_help_names_every_objective():
    assert sorted(OBJECTIVE_NAMES) == sorted(OBJECTIVES)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ev", "evaluate"),
        ("solve --prov", "--prove"),
        ("solve --objective makespan,tardy", "makespan,tardy-jobs"),
        ("solve --algorithm heda", "heda-cs"),
    ],
)
def test_the_shell_completes(nipfsp, monkeypatch, typed, offered):
    monkeypatch.setenv("_NIPFSP_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"nipfsp {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert offered in nipfsp("").out.split()


@pytest.mark.parametrize(
    "names", [["Jam jar 370", 'Vial, "clear"', "窑炉 2", "Gin-flask 700"] * 3, [""] * 40]
)
def test_a_long_sequence_breaks_between_names_and_can_be_pasted_back(names):
    names = [f"{name}{number}" for number, name in enumerate(names, start=1)]
    lines = folded(f"Sequence  {format_names(names)}", 40).split("\n")
    assert len(lines) > 2 and max(map(len, lines)) <= 40
    assert all(any(format_names([name]) in line for line in lines) for name in names)
    instance = Instance([[1]] * len(names), job_names=names)
    pasted = "\n".join(lines).removeprefix("Sequence")
    assert parse_sequence(pasted, instance).tolist() == list(range(len(names)))


def test_files_are_written_although_windows_calls_a_closed_pipe_invalid(orders, monkeypatch):
    def closed_pipe(text):
        raise OSError(errno.EINVAL, "Invalid argument")

    with Path("screen").open("w") as screen, pytest.raises(SystemExit) as stop:
        monkeypatch.setattr(screen, "write", closed_pipe)
        monkeypatch.setattr(sys, "stdout", screen)
        main(["evaluate", "orders.csv", "--out", "plan.csv"])
    assert stop.value.code == 0
    assert "Vase" in Path("plan.csv").read_text("utf-8")
