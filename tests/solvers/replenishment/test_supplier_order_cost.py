"""A supplier's Order cost, in the evaluator, the MILP, the heuristic and the bound."""

import openpyxl
import pytest

from io_excel.jobs.new_workbook import write_example
from io_excel.jobs.open import open_workbook
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.milp.solve import least_cost
from solvers.models.replenishment.problem.axes import ORDER
from tests.solvers.replenishment.plants import (
    MODEL,
    flour,
    need,
    offer,
    order,
    plant_of,
    problems_of,
)
from tests.solvers.replenishment.test_search import WithoutMilp, search

GOODS = ("Flour", "Sugar", "Salt")


def mill(order_cost, **tables):
    """Three materials from one mill, of which 20 each are needed on days 2, 4 and 6 in turn."""
    return plant_of(
        Materials=[flour(Material=code) for code in GOODS],
        Offers=[offer(Material=code, Order_cost=1) for code in GOODS],
        Requirements=[need(2 + 2 * at, 20, Material=code) for at, code in enumerate(GOODS)],
        Supplier_terms=[{"Supplier": "Mill", "Order cost": order_cost}],
        **tables,
    )


def test_it_is_paid_once_for_all_lines_of_one_date():
    plant = mill(
        100, Orders=[order(1, 1), order(1, 1, Material="Sugar"), order(5, 1, Material="Salt")]
    )
    assert MODEL.evaluate(plant, plant.current).values[ORDER] == 3 * 61 + 2 * 100


@pytest.mark.parametrize(
    ("order_cost", "dates", "total"), [(5, 3, 198), (30, 2, 263), (99, 1, 342)]
)
def test_lines_are_pulled_forward_where_a_purchase_order_costs_more_than_holding(
    order_cost, dates, total
):
    plant = mill(order_cost)
    best = min(search(plant, WithoutMilp()).plans, key=lambda plan: plan.values[-1])
    assert (len(set(best.decisions.orders.day)), best.values[-1]) == (dates, total)
    assert least_cost(plant).cost == total


def test_a_locked_order_has_paid_for_its_date():
    plant = mill(99, Orders=[order(0, 1, Locked=True)])
    assert search(plant, WithoutMilp()).best("total_cost") == 183 + 99 + 10 * (1 + 3 + 5)


def test_the_bound_knows_it():
    assert max(lower_bounds(mill(99))) == pytest.approx(342, rel=1e-3)


def test_a_misspelt_supplier_is_named():
    (problem,) = problems_of(Supplier_terms=[{"Supplier": "Mil", "Order cost": 5}])
    assert "Mil has no row in Offers" in problem.message


@pytest.mark.parametrize("header", [("Vendor", "Incoterms"), ("Clause", "Text")])
def test_an_older_workbook_keeps_its_own_sheet_of_that_name(header, tmp_path):
    write_example(MODEL, path := tmp_path / "plant.xlsx")
    book = openpyxl.load_workbook(path)
    sheet = (
        book["Supplier terms"] if "Supplier terms" in book else book.create_sheet("Supplier terms")
    )
    sheet.delete_rows(1, sheet.max_row)
    sheet.tables.clear()
    for row in (header, ("Mill", "DAP"), (None, "see the contract")):
        sheet.append(row)
    book.save(path)
    opened = open_workbook(path)
    (told,) = [each for each in opened.problems if each.place.sheet == "Supplier terms"]
    assert opened.is_usable and "not used" in told.message and "Supplier" in told.message
