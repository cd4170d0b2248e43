import pytest

from tests.solvers.common.layouts import broken, rows
from tests.solvers.network_design.networks import MAKING, PLAN, SHIPMENTS, chain, sites


def test_a_plan_worked_out_by_hand():
    book = chain(**PLAN)
    # Sites 160, flour 32, setup 7, baking 48, trucks 32 + 64, and 10 held for a period.
    # Period 1 lacks 4, of which 3 wait, and period 2 lacks those 3.
    assert book.own_plan.values == (353, 64 + 16 + 48 + 80, 7, 3)
    assert broken(book) == set()


def test_the_report_adds_up_to_the_plan():
    book = chain(**PLAN)
    report = book.model.report(book.data, book.own_plan.decisions)
    figures = {figure.label: figure.value for figure in report.figures}
    costs = {f.label: f.value for f in report.figures if f.section == "Cost by component"}
    assert list(costs.values()) == [160, 32, 7, 48, 96, 10]
    assert (figures["Demand delivered"], figures["Lost demand"]) == (0.8, 1.75)
    shortages = report.table("Shortages").frame
    assert shortages[["Due", "Backorder", "Lost"]].values.tolist() == [[10, 3, 1], [13, 2.25, 0.75]]
    fullest = report.table("Capacity use").frame.iloc[0]
    assert (fullest["Limit"], fullest["Where"], fullest["Use"]) == ("Storage", "D", 0.64)
    marks = report.charts[0].sites.groupby("Site")["Mark"].first()
    assert {site: mark.value for site, mark in marks.items() if mark.value} == {
        "E": "Closed",
        "C": "Short",
    }


def shipping(*more):
    return {"Shipments": PLAN["Shipments"] + rows(SHIPMENTS, *more)}


@pytest.mark.parametrize(
    ("rule", "settings", "tables"),
    [
        ("Status", {}, {"Sites": sites(E="open")}),
        ("Status", {}, {"Sites": sites(D="closed")}),
        ("Status", {}, {"Stock": rows("Site,Item,Quantity", ("E", "Bread", 1))}),
        ("Number of sites", {"Most depots": 1}, {"Open_sites": rows("Site", *"SPDE")}),
        ("Closed site", {}, {"Open_sites": rows("Site", *"SPE")}),
        ("No row in Rates", {}, shipping((1, "S", "C", "Bread", 1))),
        ("Minimum lot", {}, {"Production": rows(MAKING, ("P", "Bread", 3, 7, 1, 17, 30))}),
        ("Maximum lot", {}, {"Production": rows(MAKING, ("P", "Bread", 3, 7, 1, 0, 15))}),
        ("Negative stock", {}, shipping((2, "D", "C", "Bread", 1))),
        ("Storage capacity", {}, {"Storage": rows("Site,Capacity", ("D", 15))}),
        ("Storage capacity", {}, {"Storage": rows("Site,Period,Capacity", ("D", 2, 9))}),
        ("Lane capacity", {}, {"Lanes": rows("From,To,Capacity", ("D", "C", 9))}),
        ("More than is due", {}, {"Demand": rows("Customer,Product,Quantity", ("C", "Bread", 8))}),
        ("Minimum coverage", {"Minimum coverage": 0.7}, {}),
        ("Clear backorders", {"Clear backorders": True}, {}),
    ],
)
def test_each_rule_is_caught_alone(rule, settings, tables):
    assert broken(chain(settings, **PLAN | tables)) == {rule}


def test_a_breach_says_where_and_by_how_much():
    book = chain(**PLAN | {"Lanes": rows("From,To,Capacity", ("D", "C", 9))})
    (breach,) = book.own_plan.evaluation.broken_rules
    assert breach.message == "D ships 10 to C in period 2, but the lane takes 9."
