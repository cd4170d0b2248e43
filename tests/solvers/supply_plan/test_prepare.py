import numpy as np
import pytest

from io_excel.jobs.open import open_book
from solvers.core.problems import ASSUMED, Severity
from solvers.models.common.network import BLANK, UNUSABLE, winning_rows
from tests.solvers.supply_plan.chains import MILL, PLAN, mill, with_row

ERROR, WARNING = Severity.ERROR, Severity.WARNING
SLIPS = [
    ("Sites", 1, ("Mill", "plant", 2, None, 10), ERROR, "Batch size", "missing for Mill"),
    ("Sites", 2, ("Store", "warehouse", 2), WARNING, "Batches per period", "not a plant"),
    ("Items", 1, ("Flour", "product"), ERROR, "Unmet penalty", "every product needs"),
    ("Site items", 4, ("Farm", "Flour"), ERROR, "Item", "sell only materials"),
    ("Site items", 4, ("Town", "Flour"), ERROR, "Site", "Town is a customer"),
    ("Site items", 1, ("Mill", "Flour", 9, 3, 0, 5), WARNING, "Opening stock", "does not store"),
    ("Recipes", 0, ("Flour", "Flour", 1), ERROR, "Material", "Flour is a product"),
    ("Lanes", 3, ("Mill", "Town", 1), ERROR, "To", "goods move only from"),
    ("Lanes", 3, ("Store", "Store", 1), ERROR, "To", "to itself"),
    ("Demand", 1, ("Store", "Flour", 1, 5), ERROR, "Customer", "Store is a warehouse"),
    ("Demand", 1, ("Town", "Flour", 3, 5), WARNING, "Period", "1 row left out"),
    ("Impacts", 0, ("Wheat", "Climate", 1), ERROR, "Source", "is a material"),
    ("Impacts", 1, ("Cart", "Climate", -1), ERROR, "Amount", "less than 0"),
    ("Expansions", 1, ("Mill", 1e15, 1, 1), ERROR, "Level", "but no level"),
    ("Expansions", 3, ("Farm", 1, 1, 1), ERROR, "Site", "Farm is a supplier"),
    ("Batches", 0, (1, "Farm", "Flour", 1, 1), ERROR, "Plant", "Farm is a supplier"),
]


@pytest.mark.parametrize(("table", "index", "row", "severity", "column", "words"), SLIPS)
def test_a_slip_is_reported_at_its_cell(table, index, row, severity, column, words):
    (problem,) = mill(with_row(MILL, table, index, row)).problems
    place = problem.place
    assert (problem.severity, place.table, place.row, place.column) == (
        (severity, table, index, column)
    )
    assert words in problem.message


def test_minimum_coverage_may_be_blank():
    assert mill(with_row(MILL, "Items", 1, ("Flour", "product", 20))).data.coverage.tolist() == [
        0,
        0,
    ]


def test_a_row_for_one_period_beats_the_row_for_all_wherever_it_stands():
    opened = mill({"Demand": [("Town", "Flour", 2, 5), ("Town", "Flour", None, 60)]}, periods=3)
    assert opened.data.demand[3, 1].tolist() == [60, 5, 60]


def test_the_row_with_more_keys_wins():
    keys = np.array([[1, 2], [BLANK, BLANK], [BLANK, 2], [UNUSABLE, 0]]).T
    assert winning_rows((2, 3), keys).tolist() == [[1, 1, 2], [1, 1, 0]]


def test_a_chain_past_the_limit_is_refused_before_its_arrays_are_made():
    items = {"Items": MILL["Items"] + [(f"m{n}", "material") for n in range(1000)]}
    (problem,) = mill(items, periods=520).problems
    assert "past the limit" in problem.message


def test_a_blank_distance_is_the_great_circle_times_the_detour():
    unplaced = mill({"Lanes": [("Farm", "Mill", 100), ("Mill", "Store"), ("Store", "Town", 100)]})
    assert [(each.place.row, each.group) for each in unplaced.problems] == [
        (row, "Site with no place") for row in (1, 2)
    ]
    sites = unplaced.book.frames["Sites"].assign(Latitude=[47, 49, 50, 52], Longitude=9)
    placed = open_book(unplaced.book.changed({"Detour": 1.5}, {"Sites": sites}), unplaced.path)
    assert placed.data.distance == pytest.approx([100, 1.5 * np.pi / 180 * 6371, 100])
    (warning,) = (each for each in placed.problems if each.severity is WARNING)
    assert "enter the others in km too" in warning.message


def test_a_blank_capacity_is_an_assumption():
    (note,) = mill(with_row(MILL, "Site items", 3, ("Store", "Flour"))).problems
    assert note.group == ASSUMED and "(Flour at Store), so the stock is unlimited" in note.message


@pytest.mark.parametrize(
    ("site", "available", "capacity", "is_applied"),
    [
        ("Store", 0.01, None, False),
        ("Farm", 0.5, None, False),
        ("Store", 0.01, 30, True),
        ("Store", 0, None, True),
        ("Mill", 0.5, None, True),
    ],
)
def test_a_disruption_with_no_capacity_to_cut_is_named(site, available, capacity, is_applied):
    terms = [(name, item, capacity) for name, item, *_ in MILL["Site items"]]
    opened = mill({"Site items": terms, "Disruptions": [(site, 1, 1), (site, 2, available)]}, PLAN)
    places = [each.place for each in opened.problems if "cannot be applied" in each.message]
    named = [(each.table, each.row, each.column) for each in places]
    assert named == ([] if is_applied else [("Disruptions", 1, "Available")])
    tables = opened.model.report(opened.data, opened.own_plan.decisions).tables
    assert any(each.name == "Disruptions not applied" for each in tables) != is_applied
