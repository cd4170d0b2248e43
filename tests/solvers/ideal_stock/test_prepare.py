from pathlib import Path

import pytest

from io_excel.jobs.open import open_book
from tests.solvers.ideal_stock.sites import START, book, location, material, opened

OUTDATED = [{"Material": "A", "Quantity": 30, "Days of cover": 5}]


@pytest.mark.parametrize(
    ("given", "severity", "column", "words"),
    [
        ({"materials": [material(Minimum=5, Maximum=4)]}, "error", "Minimum", "above the Maximum"),
        ({"materials": [material(Minimum=130)]}, "warning", "Capacity", "30 more than"),
        ({"materials": [material(lead_time=11)]}, "warning", "Lead time", "longer than"),
        (
            {"materials": [material(lead_time=2, deviation=3)], "Late_weight": 20},
            "warning",
            "Tight weight",
            "scores 20 when it is late, and 30",
        ),
        (
            {"materials": [material(deviation=2)], "Cover_weight": 2},
            "warning",
            "Cover weight",
            "higher risk",
        ),
        ({"locations": [location(Freezer_energy=3)]}, "warning", "Freezer energy", "Kind cold"),
        (
            {"locations": [location("warehouse", HVAC_saving=1)]},
            "warning",
            "HVAC saving",
            "less than no",
        ),
        ({"needs": {"A": [0]}}, "warning", "Start date", "nothing is required"),
        ({"Days": 5}, "note", "Date", "only in rolling"),
        (
            {"materials": [material(Current_stock=1), material("B")]},
            "warning",
            "Current stock",
            "counts as 0",
        ),
        ({"materials": [material(Current_stock=-3)]}, "warning", "Current stock", "below 0"),
        ({"targets": OUTDATED}, "warning", "Days of cover", "only Quantity counts"),
    ],
)
def test_each_doubt_has_its_place(given, severity, column, words):
    (problem,) = opened(**given).problems
    assert (problem.severity, problem.place.column) == (severity, column)
    assert words in problem.message


def test_sound_data_and_unused_weights_raise_no_doubt():
    assert opened(None, [material(lead_time=4, deviation=3)]).problems == ()
    assert opened(None, [material(deviation=2)], Cover_weight=2, Split_risk=True).problems == ()


def test_current_stock_is_the_planners_line_and_stays_beside_typed_targets():
    rows = [material(Current_stock=20), material("B", Current_stock=0)]
    assert opened().own_plan is None
    assert opened(None, rows).own_plan.decisions.tolist() == [20, 0]
    both = opened(None, rows, None, [{"Material": "B", "Quantity": 7}])
    assert both.own_plan.decisions.tolist() == [0, 7]
    assert "no row for 1 material, such as A" in both.problems[0].message
    assert [(plan.name, *plan.decisions) for plan in both.baselines] == [("Current stock", 20, 0)]


def test_production_adds_to_requirements():
    tables = {
        "Recipes": [{"Product": "Cake", "Material": "A", "Quantity": 4}],
        "Production": [{"Date": START, "Product": "Cake", "Batches": 2}],
    }
    site = open_book(book().changed(tables=tables), Path("site.xlsx")).data
    assert site.cumulative_need[0, :2].tolist() == [18, 28]
