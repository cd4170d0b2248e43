"""Rolling Replenishment in the window: eleven axes, of which four decide."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from gui.session import Page
from gui.views.choose_page import COMPARE
from solvers.core.front import Front, Status
from solvers.core.model import Method
from solvers.core.objective import Limit
from solvers.core.plan import Plan
from solvers.models.replenishment.model import Replenishment
from tests.gui.planner import cells
from tests.solvers.replenishment.plants import book_of, order

DECIDING = ["Avoidable cost", "Service level", "Stock value", "Purchase orders"]
FIGURES = ((120_000, 0.99, 380_000, 180), (124_000, 0.98, 300_000, 180), (128_000, 0.9912, 4e5, 90))


@pytest.fixture(autouse=True)
def no_search(monkeypatch):
    only_locked = Method("auto", "", lambda run: run.offer(run.data.fixed))
    monkeypatch.setattr(Replenishment, "methods", (only_locked,))
    monkeypatch.setattr(Replenishment, "warm_up", lambda _: None)


def names_on_show(planner):
    return [planner.choice.objectives[axis].name for axis in planner.session.axes.shown]


def test_the_deciding_axes_lead_and_the_others_can_be_limited_and_steered_by(planner):
    planner.open(book_of({"Planning": "rolling"}, Orders=[order(3, 3)]))
    choice, own = planner.choice, planner.choice.opened.own_plan
    plans = tuple(
        Plan(own.decisions, replace(own.evaluation, values=(9 - n, *own.values[1:7], *four)), n)
        for n, four in enumerate(FIGURES, 1)
    )
    choice.set_front(Front(choice.objectives, plans, status=Status.SETTLED))
    planner.go(Page.CHOOSE)
    assert names_on_show(planner) == DECIDING
    assert [row[2] for row in cells(planner.choose.table)] == ["99.00%", "98.00%", "99.12%"]
    assert [(card.headline.text(), card.detail.text()) for card in planner.offers()[1:]] == [
        (
            "Lowest stock value",
            "80,000 (21%) less stock value for 1 point lower service level and 4,000 (3.3%) more "
            "avoidable cost.",
        ),
        (
            "Fewest purchase orders",
            "90 fewer purchase orders for 5.3% more stock value and 8,000 (6.7%) more avoidable "
            "cost.",
        ),
    ]

    rows = planner.choose.side.priorities.rows
    assert len(rows) == 11 and [each.name for each in rows][:4] == DECIDING
    QTest.keyClick(rows[choice.objectives[0]].slider, Qt.Key.Key_End)
    assert choice.recommended is plans[2]

    choice.set_limits(Limit("order_cost", low=7))
    assert names_on_show(planner) == [*DECIDING, "Order cost"]
    assert choice.plans_inside() == list(plans[:2])

    choice.select(plans[0])
    pane, tabs = planner.choose.compare, planner.choose.tabs
    planner.click(tabs, tabs.tabRect(COMPARE).center())
    planner.wait(lambda: len(pane.comparison.plans) > 1)
    assert cells(pane.figures)[1][:4] == ["Service level", "99%", "98%", "+1 point"]


def test_one_objective_has_the_other_measures_beside_it(planner):
    planner.open(book_of({"Objectives": "Holding cost"}))
    shown = names_on_show(planner)
    assert shown[:3] == ["Total cost", "Holding cost", "Order cost"] and len(shown) == 7


def test_one_click_on_a_note_tries_its_setting_and_the_workbook_stays_at_hand(planner):
    planner.open(book_of({"Demand deviation": 0.2}))
    planner.run()
    fixed = names_on_show(planner)
    planner.go(Page.DATA)
    planner.press("Switch to rolling")
    planner.wait(lambda: planner.session.what_if.is_on_screen)
    assert planner.choice.opened.book.setting("Planning") == "rolling"
    planner.wait(planner.data.suggestion.isHidden)
    planner.run()
    assert names_on_show(planner) == DECIDING
    planner.choice.set_limits(Limit("service_level", low=0))
    planner.session.what_if.switch_sides()
    assert names_on_show(planner) == fixed and planner.choice.plans and not planner.choice.limits
