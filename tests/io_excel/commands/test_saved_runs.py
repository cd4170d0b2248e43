from dataclasses import replace
from pathlib import Path

import pytest

from io_excel.jobs.saved_run import save_run
from tests.io_excel.saved.test_saved_run import picnic_run, rewrite
from tests.toy_model import Picnic


def test_check_lists_the_plans_of_a_saved_run_as_solve_does(stockfront):
    save_run(replace(picnic_run(), limits=()), "run.stockfront")
    result = stockfront("check", "run.stockfront", "--json")
    checked, solved = result.json, stockfront("solve", "book.xlsx", "--json").json
    for plan in (*checked["plans"], *solved["plans"]):
        del plan["found_after"]
    for name in solved.keys() - {"seconds", "history", "problems"}:
        assert checked[name] == solved[name]
    assert (result.status, checked["caveat"], checked["settings"]["Day"]) == (0, None, "2027-06-07")
    (pin,) = checked["pins"]
    assert (pin["number"], pin["label"], pin["note"]) == (checked["plans"][1]["number"], "A", "B")
    assert "a saved Picnic run with 5 plans" in result.err and "A - B" in result.err


def test_the_pick_is_the_planners_or_else_inside_the_limits(stockfront):
    run = picnic_run()
    for picked in (None, *run.front.plans[-1:]):
        save_run(replace(run, picked=picked), "run.stockfront")
        document = stockfront("check", "run.stockfront", "--brief", "--json").json
        (full,) = [plan for plan in document["plans"] if "tables" in plan]
        assert full is document["plans"][document["picked"]]
        assert (full["objectives"]["cost"] <= 5) == (picked is None)
    assert document["limits"] == [{"key": "cost", "at_least": None, "at_most": 5}]


def test_a_run_without_a_search_has_no_plans(stockfront):
    save_run(replace(picnic_run(), front=None, pins=()), "run.stockfront")
    result = stockfront("check", "run.stockfront", "--json")
    assert (result.status, result.json["plans"], result.json["picked"]) == (0, [], None)


def test_a_caveat_is_status_0_a_fault_1_and_damage_2(stockfront, monkeypatch):
    save_run(picnic_run(), "run.stockfront")
    assert stockfront("check", "run.stockfront", "--set", "Budget=1").status == 2
    rewrite("run.stockfront", "data.json", lambda text: text.replace(b'"Day"', b'"Moon":1,"Day"'))
    result = stockfront("check", "run.stockfront", "--json")
    assert result.status == 0 and "Moon" in result.json["caveat"] and "Moon" in result.err
    monkeypatch.setattr(Picnic, "evaluate", lambda *_: [][0])
    result = stockfront("check", "run.stockfront", "--json")
    assert (result.status, result.json["status"]) == (1, "fault") and "damaged" not in result.err
    Path("run.stockfront").write_bytes(b"PK")
    result = stockfront("check", "run.stockfront", "--json")
    assert (result.status, result.json["plans"]) == (2, []) and "damaged" in result.err


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("check book.xlsx --json", 0),
        ("check --json book.xlsx", 0),
        ("check --json - book.xlsx", 0),
        ("solve book.xlsx --json --brief", 0),
        ("example --json picnic new.xlsx", 0),
        ("template picnic --json new.xlsx", 0),
        ("check book.xlsx --mistake --json", 2),
        ("check --json -", 2),
    ],
)
def test_json_with_no_file_goes_to_standard_output(stockfront, line, status):
    result = stockfront(*line.split())
    assert result.status == status and result.json


@pytest.mark.parametrize(
    ("line", "file"), [("check --json out book.xlsx", "out"), ("check --json a.json", "a.json")]
)
def test_the_word_after_json_is_still_its_file(stockfront, line, file):
    assert "{" not in stockfront(*line.split()).out and Path(file).read_text().startswith("{")
