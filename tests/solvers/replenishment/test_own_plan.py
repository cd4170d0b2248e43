"""Under rolling planning, the workbook's plan goes on past the days that its sheets list."""

import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from io_excel.jobs.editing import evaluate_plan_tables, open_edited, plan_as_edit
from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.saved.encoding import decode_edit, encode_edit
from solvers.core.edits import Cell, Edit, apply_edit
from solvers.core.plan import Plan
from solvers.core.schema import UNLISTED
from solvers.models.replenishment.problem.axes import AVOIDABLE
from solvers.models.replenishment.problem.plan import Orders, Schedule
from tests.solvers.replenishment.plants import MODEL, book_of, day, need, offer, order

BEST, WASTEFUL = 10, 30
"""Two fees of 5, and the same with 20 held for two nights."""


def bakery(**tables):
    """Needs 20 on day 2, and 20 on day 7, which is past the horizon."""
    usual = {"Offers": [offer(Order_cost=5)], "Requirements": [need(2, 20), need(7, 20)]}
    return open_book(book_of({"Planning": "rolling", "Days": 4}, **usual | tables), Path("book"))


def wasteful_plan(opened):
    """No search would order on day 4, so a tail that is planned anew gives itself away."""
    schedule = replace(Schedule.empty(), orders=Orders.of([0, 0], [1, 4], [0, 0], [1, 1]))
    plan = Plan(schedule, MODEL.evaluate(opened.data, schedule), name="Wasteful")
    assert plan.values[AVOIDABLE] == WASTEFUL
    return plan


def with_wasteful_plan():
    opened = bakery()
    return opened, apply_edit(opened.book, plan_as_edit(opened, wasteful_plan(opened)))


def cost_of(book):
    return open_book(book, Path("book")).own_plan.values[AVOIDABLE]


def test_a_typed_plan_is_not_blamed_for_needs_that_a_later_order_can_meet():
    opened = bakery(Orders=[order(1, 1)])
    assert opened.own_plan.values[AVOIDABLE] == BEST
    assert len(MODEL.plan_tables(opened.data, opened.own_plan.decisions)["Orders"]) == 1
    # The editor starts from this very tail.
    assert json.loads(plan_as_edit(opened, opened.own_plan).unlisted)["orders"][1] == [6]


def test_its_tail_does_not_mend_the_days_that_it_lists():
    plan = bakery(Orders=[order(3, 1)]).own_plan
    assert plan.decisions.before(4).orders.day.tolist() == [3]
    assert plan.values[AVOIDABLE] == BEST + 2 * 20 * 50


def test_an_export_reads_back_the_same_and_needs_no_hidden_sheet(tmp_path):
    opened, path = bakery(), tmp_path / "plan.xlsx"
    export_plan(opened, plan := wasteful_plan(opened), None, (), path)
    again = open_workbook(path)
    assert again.own_plan.values == plan.values
    assert not [each for each in again.problems if UNLISTED in str(each)]

    workbook = openpyxl.load_workbook(path)
    assert workbook[UNLISTED].sheet_state == "hidden"
    del workbook[UNLISTED]
    workbook.save(path)
    assert open_workbook(path).own_plan.values[AVOIDABLE] == BEST


def test_a_plan_that_is_opened_for_editing_scores_the_same_until_it_is_edited():
    opened, book = with_wasteful_plan()
    assert evaluate_plan_tables(opened, book)[0].values[AVOIDABLE] == WASTEFUL
    # Both needs are now bought at once, and the order of the old tail would be waste.
    both = apply_edit(book, Edit("", (Cell("Orders", 0, "Batches", 2),)))
    assert evaluate_plan_tables(opened, both)[0].values[AVOIDABLE] == 5 + 20 * 5 * 0.5


def test_a_tail_of_another_start_date_is_not_used():
    _, book = with_wasteful_plan()
    assert cost_of(book.changed({"Start date": day(1)})) == BEST


@pytest.mark.parametrize(
    "damage",
    [
        {"orders": [[9], [4], [0], [1]]},
        {"orders": [[0], [2], [0], [1]]},
        {"orders": [[0], [4], [0], [float("nan")]]},
        {"orders": [[0], [4]]},
        {"transfers": "none"},
        {"score": None},
    ],
    ids=str,
)
def test_a_damaged_tail_is_planned_anew(damage):
    _, book = with_wasteful_plan()
    assert cost_of(replace(book, unlisted=json.dumps(json.loads(book.unlisted) | damage))) == BEST


def test_a_saved_run_and_a_saved_edit_keep_the_tail(tmp_path):
    opened = bakery()
    plan = wasteful_plan(opened)
    edit = decode_edit(encode_edit(plan_as_edit(opened, plan)), opened.book.schema, [])
    own = open_edited(opened, apply_edit(opened.book, edit), [edit])
    save_run(SavedRun(own, None, (), own.own_plan, ()), tmp_path / "run.stockfront")
    again = open_run(tmp_path / "run.stockfront")
    assert (again.caveat, again.opened.own_plan.values) == ("", plan.values)
