"""What a workbook is told depends on its setting Planning."""

import pytest

from io_excel.writing.input_book import template_book
from solvers.core.problems import SettingSuggestion, Severity
from tests.solvers.replenishment.plants import MODEL, flour, need, offer, problems_of

ROLLING = {"Planning": "rolling"}
LATER = {"Requirements": [need(4, 45), need(20, 10)]}
LATE = {"Offers": [offer(Lead_time_deviation=1)]}


@pytest.mark.parametrize(
    ("settings", "tables", "named"),
    [
        ({}, LATER, "'s requirements after the last day."),
        ({}, LATE, "'s lead time deviations."),
        ({}, {"Materials": [flour(Demand_deviation=0.1)]}, "'s demand deviations."),
        ({"Demand deviation": 0.1}, LATER | LATE, "deviations, demand deviations and requirements"),
    ],
)
def test_a_fixed_workbook_with_data_for_rolling_gets_one_note(settings, tables, named):
    (note,) = [each for each in problems_of(settings, **tables) if each.severity is Severity.NOTE]
    assert named in note.message
    assert note.suggestion == SettingSuggestion("Switch to rolling", "Planning", "rolling")
    assert not problems_of(settings | {note.suggestion.setting: note.suggestion.value}, **tables)


def test_one_without_such_data_gets_none():
    assert not problems_of()


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (LATER, "leaves out 1 row"),
        (LATER | {"Offers": [offer(Lead_time=10)]}, "No plan orders it"),
        ({"Materials": [flour(Shortage_penalty=0.1)]}, "never buys"),
    ],
)
def test_warnings_that_rest_on_the_last_day_being_the_end_are_for_fixed_alone(tables, words):
    assert any(words in each.message for each in problems_of(**tables))
    assert not problems_of(ROLLING, **tables)


def test_under_rolling_a_lead_time_past_all_requirements_is_still_named():
    (warning,) = problems_of(ROLLING, Offers=[offer(Lead_time=10)])
    assert "add its later requirements" in warning.message


def test_under_rolling_stock_that_is_free_to_hold_gets_one_warning():
    free = {"Warehouses": [{"Warehouse": "Bakery", "Role": "main", "Holding cost": 0}]}
    (warning,) = problems_of(ROLLING, **free)
    assert (warning.severity, warning.place.column) == (Severity.WARNING, "Carrying rate")
    assert warning.suggestion == SettingSuggestion("Use 20%", "Carrying rate", 0.2)
    assert not problems_of(ROLLING | {"Carrying rate": 0.2}, **free)
    assert not problems_of(ROLLING, Materials=[flour(Holding_cost=0.1)], **free)
    assert not problems_of(**free)


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        (ROLLING | {"Objectives": "purchase_orders"}, "Add Avoidable cost or Service level"),
        ({"Objectives": "order_cost, holding_cost"}, "Add Total cost or Shortage cost"),
        (ROLLING | {"Objectives": "stock_value, service_level"}, None),
        (ROLLING | {"Objectives": "total_cost"}, None),
        ({"Objectives": "order_cost", "Avoidable shortage": False}, None),
    ],
)
def test_objectives_that_count_no_shortage_get_a_warning(settings, remedy):
    found = [(each.place.column, remedy in each.message) for each in problems_of(settings)]
    assert found == ([("Objectives", True)] if remedy else [])


def test_the_template_leads_with_rolling_and_no_buffer():
    settings = template_book(MODEL.schema).settings
    assert (settings["Planning"], settings["Service level"]) == ("rolling", 0.98)
    assert "Safety days" not in settings
