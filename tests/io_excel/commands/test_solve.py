import json
import sys
from pathlib import Path

import pytest

from io_excel.commands import inputs, solve, terminal
from solvers.engines.pool import InlinePool
from tests.toy_model import Picnic


def points(document):
    return sorted((p["objectives"]["cost"], p["objectives"]["joy"]) for p in document["plans"])


def picked(document):
    return document["plans"][document["picked"]]


@pytest.fixture
def solved(stockfront):
    def document(*options):
        result = stockfront("solve", "book.xlsx", "--json", "-", *options)
        assert result.status == 0, result.err
        return result.json

    return document


def test_the_json_of_a_run(solved):
    document = solved()
    assert (document["model"], document["status"]) == ("Picnic", "proven")
    assert document["objectives"] == [
        {"key": "cost", "sense": "min"},
        {"key": "joy", "sense": "max"},
    ]
    assert points(document) == [(0, 0), (2, 3), (3, 5), (5, 8), (9, 9)]
    assert (document["bounds"], document["gaps"]) == ({"net_cost": -4}, {"net_cost": 0.25})
    last = document["history"][-1]
    assert (last["plans"], last["best"]) == (5, {"cost": 0, "joy": 9, "net_cost": -3})
    assert picked(document)["objectives"] == {"cost": 3, "joy": 5, "net_cost": -2}
    assert picked(document)["tables"] == {"Basket": [{"Good": "Cheese", "Packs": 1}]}
    assert all(0 <= plan["found_after"] <= document["seconds"] + 1e-3 for plan in document["plans"])


def test_the_terminal_gets_the_pick_and_the_proof(stockfront):
    result = stockfront("solve", "book.xlsx", "--pick", "net_cost")
    assert "Found 5 plans" in result.out
    assert ["Joy", "joy", "8", "9"] in [line.split() for line in result.out.splitlines()]
    assert "no plan can beat -4.00, a proven gap of 25.00%" in result.out


def test_a_front_with_too_many_rows_keeps_the_tables_of_the_pick(solved, stockfront, monkeypatch):
    assert "tables_left_out" not in solved()
    monkeypatch.setattr("io_excel.commands.brevity.MOST_LISTED_ROWS", -1)
    result = stockfront("solve", "book.xlsx", "--json")
    assert [plan for plan in result.json["plans"] if "tables" in plan] == [picked(result.json)]
    assert result.json["tables_left_out"] in result.err
    assert all("tables" in plan for plan in solved("--all-tables")["plans"])
    assert "JSON" not in stockfront("solve", "book.xlsx").err


def test_brief_keeps_only_the_tables_of_the_pick(solved):
    document = solved("--brief")
    assert [plan for plan in document["plans"] if "tables" in plan] == [picked(document)]


@pytest.mark.parametrize(
    ("by", "cost"), [("cost", 0), ("joy", 9), ("Net cost", 5), ("balanced", 3)]
)
def test_the_pick_is_what_is_exported(solved, stockfront, by, cost):
    objectives = picked(solved("--pick", by, "--out", "plan.xlsx"))["objectives"]
    assert objectives["cost"] == cost
    assert stockfront("check", "plan.xlsx", "--json", "-").json["objectives"] == objectives


@pytest.mark.parametrize("most", ["5", "5.125", "5.000", "5e0", " 5,5"])
def test_limits_are_in_the_users_signs_and_include_their_ends(solved, most):
    document = solved("--limit", f"cost<={most}", "--limit", "joy >= 3")
    assert points(document) == [(2, 3), (3, 5), (5, 8)]


@pytest.mark.parametrize("budget", ["4", "4.125"])
def test_a_setting_is_overridden_and_exported(solved, stockfront, budget):
    assert points(solved("--set", f"budget={budget}", "--out", "plan.xlsx"))[-1] == (3, 5)
    settings = stockfront("check", "plan.xlsx", "--json", "-").json["settings"]
    assert settings["Budget"] == float(budget)


def test_a_method_takes_its_parameters_and_repeats_with_its_seed(solved):
    luck = ("--method", "luck", "--steps", "2")
    document = solved(*luck, "--param", "chance=100%")
    assert (document["status"], points(document)) == ("step limit", [(9, 9)])
    first, again, other = (points(solved(*luck, "--seed", seed)) for seed in "112")
    assert first == again != other


def test_a_time_limit_ends_the_search(solved):
    assert solved("--method", "luck", "--time-limit", "0.2")["status"] == "time limit"


@pytest.mark.parametrize(
    ("options", "words"),
    [(("--set", "Budget=-1"), "empty basket"), (("--limit", "joy>=10"), "nearest joy was 9")],
)
def test_no_plan_is_status_3_with_the_reason(stockfront, options, words):
    result = stockfront("solve", "book.xlsx", "--out", "plan.xlsx", "--json", "-", *options)
    assert (result.status, result.json["plans"], result.json["picked"]) == (3, [], None)
    assert words in result.json["message"] and words in result.err
    assert not Path("plan.xlsx").exists()


@pytest.mark.parametrize(
    ("option", "value", "words"),
    [
        ("--time-limit", "nan", "seconds above 0"),
        ("--time-limit", "0", "seconds above 0"),
        ("--steps", "1.5", "whole number"),
        ("--seed", "-1", "whole number"),
        ("--workers", "0", "1 or more"),
        ("--method", "magic", "Choose from auto, luck"),
        ("--param", "size=3", "Choose from chance"),
        ("--param", "chance=200%", "--param chance"),
        ("--param", "chance", "NAME=VALUE"),
        ("--limit", "cost<5", "KEY<=VALUE"),
        ("--limit", "fun<=5", "Choose from cost, joy, net_cost"),
        ("--limit", "cost<=lots", "lots"),
        ("--limit", "cost<=nan", "nan"),
        ("--limit", "joy<=0.5", "cannot be both"),
        ("--pick", "fun", "balanced"),
        ("--set", "Budgit=3", "Budget"),
        ("--set", "Day=soon", "soon"),
        ("--out", "book.xlsx", "never replaced"),
        ("--out", "gone/plan.xlsx", "does not exist"),
    ],
)
def test_a_wrong_option_is_status_2_before_any_search(
    stockfront, monkeypatch, option, value, words
):
    monkeypatch.setattr(solve, "solve", lambda *_: pytest.fail("It searched."))
    usual = ("solve", "book.xlsx", "--method", "luck", "--limit", "joy>=1", "--json", "-")
    result = stockfront(*usual, option, value)
    assert (result.status, result.json["status"]) == (2, "bad input")
    assert words in result.err


def test_workers_start_before_the_workbook_is_read(stockfront, monkeypatch):
    events = []
    monkeypatch.setattr(solve, "start_workers", lambda n: events.append(n) or InlinePool())
    monkeypatch.setattr(
        solve, "open_input", lambda *a: events.append("read") or inputs.open_input(*a)
    )
    assert stockfront("solve", "book.xlsx", "--workers", "3").status == 0
    assert events == [3, "read"]


@pytest.fixture
def opened_in_excel_meanwhile(monkeypatch):
    Path("plan.xlsx").touch()
    monkeypatch.setattr(Picnic, "warm_up", lambda self: Path("~$plan.xlsx").touch())


def test_a_failed_export_still_leaves_the_plans_in_the_json(stockfront, opened_in_excel_meanwhile):
    result = stockfront("solve", "book.xlsx", "--out", "plan.xlsx", "--json", "plans.json")
    assert result.status == 2 and "open in Excel" in result.err
    assert len(json.loads(Path("plans.json").read_text())["plans"]) == 5


def test_a_terminal_gets_a_progress_bar_and_another_try(
    stockfront, monkeypatch, opened_in_excel_meanwhile
):
    monkeypatch.setattr(terminal, "is_terminal", lambda stream: True)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    answers = iter(["", "other.xlsx"])
    monkeypatch.setattr("builtins.input", lambda: next(answers))
    result = stockfront("solve", "book.xlsx", "--out", "plan.xlsx")
    assert (result.status, result.err.count("open in Excel")) == (0, 2)
    assert "Searching" in result.err and Path("other.xlsx").exists()


def test_a_fault_of_ours_is_status_1_with_its_traceback_in_the_log(stockfront, monkeypatch):
    monkeypatch.setattr(Picnic, "report", lambda *_: 1 / 0)
    result = stockfront("solve", "book.xlsx", "--out", "plan.xlsx", "--json", "-")
    assert (result.status, len(result.json["plans"])) == (1, 5)
    assert "Traceback" not in result.err
    assert "ZeroDivisionError" in Path(result.err.split("with the log ")[1].strip()).read_text()


def test_an_earlier_export_gives_the_current_plan_and_is_never_replaced(stockfront):
    stockfront("solve", "book.xlsx", "--pick", "joy", "--out", "last.xlsx")
    checked = stockfront("check", "book.xlsx", "--previous", "last.xlsx", "--json")
    assert checked.json["objectives"]["cost"] == 9
    refused = stockfront("solve", "book.xlsx", "--previous", "last.xlsx", "--out", "last.xlsx")
    assert refused.status == 2 and "part of the input" in refused.err
