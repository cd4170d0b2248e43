import pytest

from tests.solvers.common.layouts import broken, rows
from tests.solvers.scenario_network.outlooks import MAKING, PLAN, SHIPMENTS, fork, rates, sites


def test_a_plan_worked_out_by_hand():
    book = fork({"Warehouse flexibility weight": 0.5}, **PLAN)
    # The nodes weigh 2, 1 and 3 weeks: 66 are made and 66 sold, and the mean stock is always 4.
    cost = 100 + 66 * (10 + 1 + 1) + 66 * (2 + 3) + 6 * 4 * 0.5
    flexibility = (6 * 14 - 66) + 0.5 * (6 * 40 - 66) + (6 * 20 - 66)
    assert book.own_plan.values == pytest.approx((cost, 3 * 66 * 2, 5.8 / 6, flexibility, 1))
    assert broken(book) == set()


def test_each_path_has_its_objectives_and_they_average_to_the_plans():
    book = fork(**PLAN)
    report = book.model.report(book.data, book.own_plan.decisions)
    paths = report.table("Paths").frame.set_index("Path")
    assert paths.loc["Now → High", "Total cost"] == 100 + 84 * 12 + 84 * 5 + 12
    assert paths["Demand satisfaction"].tolist() == pytest.approx([5.2 / 6, 1])
    average = paths["Probability"] @ paths.drop(columns="Probability")
    assert average.tolist() == pytest.approx(book.own_plan.values)
    tree = next(chart for chart in report.charts if chart.title == "Scenario tree")
    assert tree.frame["From"].tolist() == ["1: Now (100%)"] * 2
    assert tree.frame["To"].tolist() == ["2: High (25%)", "2: Low (75%)"]


def shipping(*more):
    return {"Shipments": PLAN["Shipments"] + rows(SHIPMENTS, *more)}


@pytest.mark.parametrize(
    ("rule", "settings", "tables"),
    [
        ("Status", {}, {"Sites": sites(V="open")}),
        ("Closed site", {}, {"Open_sites": []}),
        ("Minimum rate", {}, {"Open_sites": rows("Site", "W", "V")}),
        ("Minimum rate", {}, {"Production": rows(MAKING, ("P", "Tea", 10, 9, 14))}),
        ("Maximum rate", {}, {"Rates": rates(most=13)}),
        ("Negative stock", {}, shipping((2, "High", "D", "C", "Tea", 1))),
        ("Capacity", {}, {"Sites": sites(room=7)}),
        (
            "More than is wanted",
            {},
            {"Demand": rows("Customer,Product,Quantity", ("C", "Tea", 15))},
        ),
        ("Minimum coverage", {"Minimum coverage": 0.9}, {}),
    ],
)
def test_each_rule_is_caught_alone(rule, settings, tables):
    assert broken(fork(settings, **PLAN | tables)) == {rule}
