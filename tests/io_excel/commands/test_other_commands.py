import csv
import json
from pathlib import Path

import openpyxl
import pytest

from io_excel.writing.input_book import write_book
from solvers.core.product import VERSION
from tests.toy_model import good, picnic


def write(book):
    write_book(book, Path("book.xlsx"), "")


def test_check_gives_the_settings_in_force_and_the_tables(stockfront):
    result = stockfront("check", "book.xlsx", "--set", "Budget=7", "--json", "-")
    document = result.json
    assert (result.status, document["model"]) == (0, "Picnic")
    assert document["settings"] == {"Day": "2027-06-07", "Budget": 7, "Host": None}
    bread = document["tables"]["Goods"][0]
    assert (bread["Good"], bread["Price"], bread["Chilled"]) == ("Bread", 2, False)
    assert "objectives" not in document and "broken_rules" not in document


def test_the_current_folder_is_called_by_its_name(stockfront, monkeypatch):
    Path("outing").mkdir()
    for sheet in openpyxl.load_workbook("book.xlsx"):
        if sheet.title in ("Settings", "Goods"):
            with Path("outing", f"{sheet.title}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(sheet.values)
    monkeypatch.chdir("outing")
    assert "outing is a valid Picnic workbook" in stockfront("check", ".").out


def test_a_plan_that_breaks_rules_is_status_0_with_their_cells(stockfront):
    write(picnic(basket=[{"Good": "Bread", "Packs": 1}, {"Good": "Olives", "Packs": 2}]))
    result = stockfront("check", "book.xlsx", "--json", "-")
    assert (result.status, result.json["objectives"]) == (0, {"cost": 10, "joy": 5, "net_cost": 5})
    (broken,) = result.json["broken_rules"]
    assert (broken["rule"], broken["sheet"], broken["row"]) == ("One pack each", "Basket", 3)
    assert "Basket!A3: One pack each" in result.err


@pytest.mark.parametrize("command", ["check", "solve"])
def test_bad_input_is_status_2_with_every_problem(stockfront, command):
    write(picnic([good(f"Good {number}", price=-1) for number in range(9)]))
    result = stockfront(command, "book.xlsx", "--json", "-")
    errors = [each for each in result.json["problems"] if each["severity"] == "error"]
    assert result.status == 2
    assert [(each["sheet"], each["cell"]) for each in errors] == [
        ("Goods", f"B{row}") for row in range(2, 11)
    ]
    assert "in 9 rows of Goods" in result.err and result.err.count("Goods!B") == 3


def test_a_missing_workbook_is_status_2(stockfront):
    result = stockfront("check", "gone.xlsx", "--json", "out.json")
    assert result.status == 2 and "gone.xlsx" in result.err
    assert json.loads(Path("out.json").read_text())["problems"][0]["severity"] == "error"


@pytest.mark.parametrize("name", ["book.xlsx", "notes.csv"])
def test_json_replaces_no_other_kind_of_file(stockfront, name):
    Path("notes.csv").write_text("Good,Price")
    before = Path(name).read_bytes()
    assert stockfront("check", "book.xlsx", "--json", name).status == 2
    assert Path(name).read_bytes() == before


def test_example_and_template_name_the_files_written(stockfront):
    example = stockfront("example", "picnic", "a.xlsx", "--sources", "--json", "-")
    assert example.json == {"model": "Picnic", "files": ["a.xlsx", "a-goods.csv"]}
    assert stockfront("check", "a.xlsx").status == 0
    assert stockfront("template", "Picnic", "b.xlsx").out == "Wrote b.xlsx\n"
    assert openpyxl.load_workbook("b.xlsx")["Goods"].max_row == 1


def test_a_models_action_is_a_command(stockfront):
    write(picnic(basket=[{"Good": "Olives", "Packs": 1}]))
    options = ("--new-day", "9 Jun 2027", "--out", "next.xlsx", "--json", "-")
    result = stockfront("postpone", "book.xlsx", *options)
    assert (result.status, result.json["parameters"]) == (0, {"New day": "2027-06-09"})
    document = stockfront("check", "next.xlsx", "--json", "-").json
    assert (document["settings"]["Day"], document["objectives"]["cost"]) == ("2027-06-09", 4)


@pytest.mark.parametrize(
    ("basket", "options", "words"),
    [
        (None, ("--new-day", "2027-06-09"), "holds no plan"),
        ([{"Good": "Olives", "Packs": 1}], ("--new-day", "2027-06-01"), "not after Day"),
        ([{"Good": "Olives", "Packs": 1}], ("--new-day", "soon"), "--new-day"),
        ([{"Good": "Olives", "Packs": 1}], (), "required: --new-day"),
    ],
)
def test_an_action_that_cannot_be_done_writes_nothing(stockfront, basket, options, words):
    write(picnic(basket=basket))
    result = stockfront("postpone", "book.xlsx", "--out", "next.xlsx", *options)
    assert result.status == 2 and words in result.err
    assert not Path("next.xlsx").exists()


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        ((), 0, "window None"),
        (("book.xlsx",), 0, "window book.xlsx"),
        (("--version",), 0, VERSION),
        (("--help",), 0, "postpone"),
        (("postpone", "--help"), 0, "with 100% of its basket"),
        (("roll", "--help"), 0, "Ideal stock: Solve the same"),
        (("slove", "book.xlsx"), 2, "Did you mean solve?"),
        (("book.xlsx", "--json", "-"), 2, "no options"),
        (("solve",), 2, "required: BOOK"),
        (("example", "banquet", "a.xlsx"), 2, "picnic"),
    ],
)
def test_what_a_command_line_leads_to(stockfront, words, status, said):
    result = stockfront(*words)
    assert result.status == status
    assert said in (result.err if status else result.out)
