import openpyxl
import pytest

from io_excel.jobs.new_workbook import write_example
from io_excel.jobs.open import open_workbook
from solvers.core.problems import ASSUMED, Severity
from solvers.models.scenario_network.model import ScenarioNetwork
from tests.solvers.common.layouts import found, rows
from tests.solvers.scenario_network.outlooks import TREE, fork, rates, sites

THREE = {"Periods": rows("Period,Weeks", (1, 1), (2, 1), (3, 1))}


def tree(*last):
    first = (1, "Now", 1, None), (2, "High", 0.25, None), (2, "Low", 0.75, None)
    return THREE | {"Scenarios": rows(TREE, *first, *((3, *node) for node in last))}


def test_a_scenario_follows_the_named_one_or_its_namesake_or_the_only_one():
    book = fork(**tree(("Low", 0.5, None), ("High", 0.25, None), ("Bust", 0.25, "Low")))
    assert book.data.tree.parent.tolist() == [-1, 0, 0, 2, 1, 2]


@pytest.mark.parametrize(
    ("tables", "places"),
    [
        (tree(("Low", 0.5, None), ("High", 0.25, None)), [("Scenarios", 3, "Probability")]),
        (
            tree(("Low", 0.5, None), ("High", 0.5, None)),
            [("Scenarios", 4, "Probability"), ("Scenarios", 3, "Probability")],
        ),
        (tree(("Low", 0.75, None), ("Odd", 0.25, None)), [("Scenarios", 4, "Follows")]),
        (tree(("Low", 0.75, "Now"), ("High", 0.25, None)), [("Scenarios", 3, "Follows")]),
        (tree(("Low", 1, None)), [("Scenarios", 1, "Scenario"), ("Scenarios", 3, "Probability")]),
        (THREE, [("Periods", 2, "Period")]),
        ({"Periods": rows("Period,Weeks", (1, 1), (3, 1))}, [("Periods", 1, "Period")]),
        ({"Rates": rates(least=5, most=4)}, [("Rates", 0, "Minimum rate")]),
        (
            {
                "Demand": rows(
                    "Customer,Product,Period,Scenario,Quantity", ("C", "Tea", 1, "Low", 1)
                )
            },
            [("Demand", 0, "Scenario")],
        ),
    ],
)
def test_an_error_has_its_place(tables, places):
    assert found(fork(**tables)) == places


def test_a_site_with_no_capacity_keeps_no_stock_and_that_is_an_assumption():
    book = fork(Sites=sites(room=None))
    assert book.data.capacity.tolist() == [30, 0, 90, 20, 0]
    assert {("Sites", None, "Capacity"), ("Rates", None, "Maximum rate")} <= {
        *found(book, Severity.NOTE)
    }


def test_probabilities_that_do_not_add_up_name_their_cells(tmp_path):
    write_example(ScenarioNetwork(), path := tmp_path / "book.xlsx", False)
    workbook = openpyxl.load_workbook(path)
    workbook["Scenarios"]["C4"] = 0.3
    workbook.save(path)
    assert [
        str(problem) for problem in open_workbook(path).problems if problem.group != ASSUMED
    ] == [
        "Scenarios!C3: the probabilities of period 2 (C3, C4) add up to 90%. "
        "Make them add up to 100%."
    ]
