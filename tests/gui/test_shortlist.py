from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from gui import wording
from gui.charts import paint
from gui.views.choose_page import COMPARE
from gui.views.shortlist_pane import PINNED, PRIORITIES
from solvers.core.objective import Limit, Objective, Sense
from solvers.core.report import Figure
from solvers.core.schema import Kind
from tests.gui.planner import cells
from tests.toy_model import picnic


@pytest.fixture
def planner(planner):
    planner.open(picnic(basket=[{"Good": "Olives", "Packs": 1}]))
    planner.run()
    return planner


def turn_to(planner, tabs, tab):
    planner.click(tabs, tabs.tabRect(tab).center())


def words(card):
    return card.headline.text(), card.detail.text()


def test_find_more_here_takes_over_a_search_and_leaves_the_other_plans(new_planner):
    planner = new_planner()
    choice = planner.choice
    planner.start_endless_search()
    limit = Limit("cost", *(sorted(choice.values[:, 0])[place] for place in (3, -4)))
    choice.set_limits(limit)
    planner.press("Find more here")
    known = choice.front.last_number
    planner.wait(lambda: choice.front.options.limits and choice.front.last_number > known)
    planner.click(planner.window.steps.stop)
    planner.wait(lambda: not planner.session.runner.is_running)
    new = [plan for plan in choice.plans if plan.number > known]
    assert new and all(limit.low <= plan.values[0] <= limit.high for plan in new)
    assert not choice.inside.all() and choice.limits == {"cost": limit}


def test_an_empty_brush_offers_the_nearest_plans_and_eases_a_limit(planner):
    chart = planner.choose.parallel
    for low in (8.5, 7):
        planner.choice.set_limits(Limit("cost", high=4), Limit("joy", low=low))
        drawn = chart.grab().toImage()
    chart.redraw()
    assert chart.grab().toImage() == drawn, "no layer is stale"
    first, second, *_ = planner.offers()
    assert words(first) == ("Misses 1 limit", "Raise the limit on cost by 1 EUR, to 5 EUR.")
    assert words(second)[1] == "Lower the limit on joy by 2, to 5."
    assert "Nearest" in [each.title for each in paint.highlights(planner.choice)]
    planner.click(first.relax)
    assert planner.costs_inside() == [5] and words(planner.offers()[0])[0] == "Recommended"


def test_the_shortlist_names_its_plans_and_a_click_selects_one(planner):
    offered = dict(map(words, planner.offers()))
    # The highest joy, 80% more for three times the cost, is not worth its price.
    assert offered == {
        "Recommended": "Net cost -2 EUR",
        "Higher joy": "60% more joy for 67% more cost.",
    }
    planner.click(planner.offers()[1])
    assert planner.choice.selected is planner.plan_with(5)


def test_sliders_and_targets_move_the_recommendation_at_once(planner):
    choice, form = planner.choice, planner.choose.side.priorities
    usual = choice.recommended
    turn_to(planner, planner.choose.side.tabs, PRIORITIES)
    joy = form.rows[choice.objectives[1]]
    QTest.keyClick(joy.slider, Qt.Key.Key_End)
    assert choice.recommended is choice.selected is planner.plan_with(9)
    planner.press("Reset")
    assert choice.recommended is usual and joy.slider.value() == 0
    for typed, cost in (("7", 5), ("0", 9), (" lots", 9)):
        QTest.keyClicks(joy.target, typed)
        QTest.keyClick(joy.target, Qt.Key.Key_Return)
        assert choice.recommended is planner.plan_with(cost)
    assert joy.status.text() == "9, off target" and "not a number" in form.error.text()


def test_a_pinned_plan_keeps_its_name_and_stays_whatever_the_search_sends(planner):
    choice, side = planner.choice, planner.choose.side
    planner.pick(plan := planner.plan_with(2))
    planner.describe("<b>Lean", "Agreed.")
    planner.pick(planner.plan_with(5))
    # It drops the pinned plan, and hands the others out anew, as it does when it proves more.
    others = tuple(replace(each, gap=0.0) for each in choice.plans if each is not plan)
    choice.set_front(replace(choice.front, plans=others))
    assert plan in choice.plans and len(choice.plans) == 5 and choice.selected.gap == 0
    turn_to(planner, side.tabs, PINNED)
    planner.wait(lambda: side.pinned.cards)
    assert words(side.pinned.cards[0]) == ("<b>Lean", "Agreed.")
    planner.click(side.pinned.cards[0])
    planner.answers += ["Cancel", "Unpin"]
    for is_kept in (True, False):
        planner.press("Unpin")
        assert bool(choice.pins) == is_kept


def test_compare_gives_the_trade_the_figures_and_the_rows_that_differ(planner):
    pane = planner.choose.compare
    planner.pick(planner.plan_with(5))
    turn_to(planner, planner.choose.tabs, COMPARE)
    planner.wait(lambda: len(pane.comparison.plans) == 3)
    assert [plan.values[0] for plan in pane.comparison.plans] == [5, 3, 4]
    sentences = [label.text() for label in pane.findChildren(QLabel)]
    assert "60% more joy for 67% more cost; in all, 1 EUR less net cost." in sentences
    assert cells(pane.figures)[1] == ["Cost (EUR)", "5", "3", "+2", "4", "+1"]
    pane.menu.aboutToShow.emit()
    next(action for action in pane.menu.actions() if action.text() == "Your plan").trigger()
    planner.wait(lambda: len(pane.comparison.plans) == 2)
    assert cells(pane.rows) == [["Bread", "1", ""]] and pane.tables.tabText(0) == "Basket (1)"


def test_a_trade_reads_as_a_planner_would_say_it():
    objectives = (
        Objective("holding", "Holding cost", "", unit="EUR"),
        Objective("sites", "Sites", "", kind=Kind.WHOLE),
        Objective("fill", "Fill rate", "", Sense.MAX, Kind.SHARE),
        Objective("co2", "CO2", "", kind=Kind.NUMBER, unit="t"),
    )

    def counted(label, *counts):
        figures = ([Figure(label, count, Kind.WHOLE, headline=True)] for count in counts)
        return wording.describe_counts(*figures, objectives)

    assert counted("Batches at risk", 1, 2) == ["1 fewer batch at risk"]
    assert counted("Deliveries", 2, 1) == ["1 more delivery"]
    assert counted("Purchase orders", 1, 2) == ["1 fewer purchase order"]
    assert counted("Sites", 5, 4) == [], "the sentence has the objectives already"
    old, trucks = (1000, 4, 0.9, 0), counted("Trucks", 13, 10)
    for new, more, expected in (
        ((920, 5, 0.9, 0), trucks, "8% less holding cost for 1 more site, with 3 more trucks."),
        ((1000, 4, 0.925, 2), (), "2.5 points higher fill rate for 2 t more CO2."),
        ((2, 4, 0.9, 0), (), "99.8% less holding cost, and nothing is worse."),
        (old, (), "The same on every objective."),
    ):
        assert wording.describe_trade_off(objectives, new, old, more) == expected
