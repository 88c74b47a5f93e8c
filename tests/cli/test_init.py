import re
import tomllib
from pathlib import Path

from pymoo_nipfsp.io import read_line


def test_the_file_says_what_was_understood_and_works_as_it_is(nipfsp):
    assert nipfsp("init orders.csv --no-idle Kiln").code == 0
    line = read_line("line.toml")
    assert (line.route, line.columns) == (["Mix", "Kiln", "Pack"], {"job": "Order", "due": "Due"})
    stated = nipfsp("evaluate orders.csv --no-idle Kiln --json").json
    record = nipfsp("evaluate orders.csv --line line.toml --json").json
    assert (record["value"], record["no_idle"]) == (stated["value"], ["Kiln"])


def test_its_examples_work_once_the_comment_sign_is_gone(nipfsp):
    text = nipfsp("init orders.csv --out -").out
    Path("line.toml").write_text(re.sub(r"(?m)^# (unit|hours|closed|changeover) =", r"\1 =", text))
    assert nipfsp("evaluate orders.csv --line line.toml --start 2027-03-15").code == 0
    assert read_line("line.toml").properties == ["Customer"]


def test_a_table_that_is_hardly_recognised_gets_its_columns_listed(nipfsp):
    Path("tilaus.csv").write_text(
        'Tilaus;"Vä\\ri ""x""";Uuni;Hionta;Eräpäivä\n'
        "A-1;puna;2,5;1;15.3.2027\nA-2;sini;4;2,5;16.3.2027\n",
        "utf-8",
    )
    text = nipfsp("init tilaus.csv --out -").out
    assert [machine["name"] for machine in tomllib.loads(text)["machine"]] == ["Uuni", "Hionta"]
    assert '"Eräpäivä": 15.3.2027, 16.3.2027' in text
    Path("line.toml").write_text(text.replace('# due = ""', 'due = "Eräpäivä"'), "utf-8")
    line = "evaluate tilaus.csv --line line.toml --start 2027-03-16 --unit h --json"
    assert nipfsp(line).json["late_jobs"] == {"A-1": 3.5}


def test_a_line_file_is_never_overwritten(nipfsp):
    Path("line.toml").write_text("mine")
    code, _, err = nipfsp("init orders.csv")
    assert (code, Path("line.toml").read_text()) == (2, "mine")
    assert "--out" in err


def test_an_unrecognised_long_table_gets_no_columns_as_machines(nipfsp):
    Path("long.csv").write_text(
        "Tilaus;Vaihe;Kone;Kesto\nA;10;Saha;2\nA;20;Uuni;3\nB;10;Saha;1\nB;20;Uuni;4\n"
    )

    def route(text):
        return [machine["name"] for machine in tomllib.loads(text)["machine"]]

    _, out, err = nipfsp("init long.csv --out -")
    assert route(out) == ["Machine 1"]
    assert "run init with --job-column" in " ".join(err.split())
    cure = "--job-column Tilaus --machine-column Kone --duration-column Kesto"
    assert route(nipfsp(f"init long.csv --out - {cure}").out) == ["Saha", "Uuni"]


def test_the_command_that_it_prints_has_the_options_that_no_line_keeps(nipfsp):
    Path("a.csv").write_text("Order,Saw (h),Due\nA,2,03/04/2027\nB,3,02/04/2027\n")
    command = nipfsp("init a.csv --day-first").out.splitlines()[-1]
    command = command.replace("nipfsp solve", "evaluate").replace("WHEN", "2027-04-01")
    assert nipfsp(command, "--json").json["value"] == 0
