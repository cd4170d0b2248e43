"""Data under which nothing can be bought or moved, and dates at the end of the calendar."""

import datetime

import pytest

from solvers.core.problems import Problems, Severity
from solvers.registry import MODELS
from tests.solvers.replenishment.plants import day, problems_of

BAKERY, SHED = {"Warehouse": "Bakery", "Role": "main"}, {"Warehouse": "Shed", "Role": "support"}


def closed(site, days=range(8)):
    return [{"Date": day(number), "Site": site} for number in days]


def warnings_of(settings, tables):
    found = problems_of(settings, **{"Warehouses": [BAKERY, SHED], **tables})
    return [each for each in found if each.severity is Severity.WARNING]


@pytest.mark.parametrize(
    ("settings", "tables", "column", "said"),
    [
        ({}, {"Closed_days": closed(None)}, "Date", "every day of the plan is closed"),
        ({"Working days": "Sun", "Days": 6}, {}, "Working days", "every day of the plan is closed"),
        ({}, {"Closed_days": closed("Bakery")}, "Date", "Bakery is closed on every working day"),
        ({}, {"Closed_days": closed("Shed")}, "Date", "Shed is closed on every working day"),
        ({}, {"Closed_days": closed("Mill")}, "Date", "nothing can be ordered from it"),
        (
            {},
            {"Closed_days": closed("Bakery", range(4)) + closed("Shed", range(4, 8))},
            "Date",
            "never open on the same day",
        ),
        (
            {},
            {"Warehouses": [BAKERY, {**SHED, "Most trucks a day": 0}]},
            "Most trucks a day",
            "no truck may leave Shed",
        ),
    ],
)
def test_a_standstill_is_named_once_with_its_cell(settings, tables, column, said):
    (warning,) = [each for each in warnings_of(settings, tables) if "fastest" not in each.message]
    assert said in warning.message and warning.place.column == column


def test_one_open_day_and_one_truck_are_enough():
    tables = {
        "Closed_days": closed(None, range(2, 8)),
        "Warehouses": [BAKERY, {**SHED, "Most trucks a day": 1}],
    }
    assert not warnings_of({}, tables)


@pytest.mark.parametrize(
    "model", [each for each in MODELS if "Start date" in [s.name for s in each.schema.settings]]
)
def test_a_plan_cannot_run_off_the_calendar(model):
    problems = Problems()
    book = model.example().changed({"Start date": datetime.date(9999, 12, 20)}, {})
    assert model.prepare(book, problems) is None
    assert any("past the year 9999" in each.message for each in problems)
